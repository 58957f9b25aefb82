#include "telemesh/deformation/skeleton_gate.h"

#include <algorithm>

#include "telemesh/animation/transform.h"

namespace telemesh {

namespace {

/// How far a joint may be turned from the T-pose, in radians.
float widest_turn_of(Bone bone) {
  switch (bone) {
    case Bone::kSpine:
    case Bone::kChest:
    case Bone::kLeftClavicle:
    case Bone::kRightClavicle:
      return 1.6F;
    case Bone::kNeck:
    case Bone::kHead:
    case Bone::kLeftFoot:
    case Bone::kRightFoot:
      return 2;
    default:
      return 4;
  }
}

bool is_within_reach(const BoneFrames& from, const BoneFrames& to, float seconds) {
  // A kicking foot does 15 m/s and a pirouette 15 rad/s. The rest is for a limb that is found
  // again.
  const float reach_m = 0.4F + 15 * seconds;
  for (std::size_t b = 0; b < kBoneCount; ++b) {
    if ((to[b].translation() - from[b].translation()).norm() > (b == 0 ? reach_m / 2 : reach_m))
      return false;
  }
  const float cosine = ((from[0].linear().transpose() * to[0].linear()).trace() - 1) / 2;
  return std::acos(std::clamp(cosine, -1.0F, 1.0F)) <= 0.8F + 15 * seconds;
}

}  // namespace

bool is_humanly_possible(const Physique& physique, const BodyPose& pose) {
  if (!pose.position.allFinite() || pose.position.norm() > 1e4F) return false;
  for (const auto measure : Physique::measures()) {
    const float share = physique.*measure / Physique().*measure;
    if (!(share > 0.15F && share < 2.5F)) return false;
  }
  for (std::size_t b = 0; b < kBoneCount; ++b) {
    const Eigen::Quaternionf& rotation = pose.rotations[b];
    if (!is_rotation(rotation) || 2 * std::acos(std::min(std::abs(rotation.w()), 1.0F)) >
                                      widest_turn_of(static_cast<Bone>(b))) {
      return false;
    }
  }
  return true;
}

bool SkeletonGate::passes(const TrackedBody& body, std::int64_t time_us) {
  if (!is_humanly_possible(body.physique, body.pose)) return false;
  const BoneFrames frames = bone_frames(body.physique, body.pose);
  const double since_us = static_cast<double>(time_us) - static_cast<double>(good_us_);
  if (good_ && since_us >= 0 && since_us < kLongestDoubtUs &&
      !is_within_reach(*good_, frames, static_cast<float>(since_us / 1e6))) {
    return false;
  }
  good_ = frames;
  good_us_ = time_us;
  return true;
}

}  // namespace telemesh
