#include "telemesh/animation/body_rig.h"

#include <numbers>

namespace telemesh {
namespace {

constexpr std::array<std::string_view, kBoneCount> kBoneNames = {
    "Hips",         "Spine",         "Spine1",    "Neck",      "Head",
    "LeftShoulder", "RightShoulder", "LeftArm",   "RightArm",  "LeftForeArm",
    "RightForeArm", "LeftHand",      "RightHand", "LeftUpLeg", "RightUpLeg",
    "LeftLeg",      "RightLeg",      "LeftFoot",  "RightFoot"};

// As shares of the trunk, of the neck, and of the ankle's height.
constexpr float kSpineShare = 0.2F;
constexpr float kChestShare = 0.5F;
constexpr float kNeckShare = 0.25F;
constexpr float kHeadShare = 0.65F;
constexpr float kCrownShare = 1.51F;
constexpr float kBallShare = 0.75F;

Eigen::Vector3f ball_of_foot(const Physique& physique) {
  return {0, -kBallShare * physique.ankle_height_m, physique.foot_m};
}

float outward(std::size_t side) { return side == 0 ? 1 : -1; }

}  // namespace

Physique Physique::scaled(float factor) const {
  Physique result = *this;
  for (const auto measure : measures()) result.*measure *= factor;
  return result;
}

float Physique::height_m() const {
  return ankle_height_m + shin_m + thigh_m + trunk_m + kCrownShare * neck_m;
}

std::array<Eigen::Vector3f, kBoneCount> bone_offsets(const Physique& physique) {
  std::array<Eigen::Vector3f, kBoneCount> offsets;
  const auto set = [&](Bone bone, float x, float y) { offsets[index_of(bone)] = {x, y, 0}; };
  const float upper_trunk_m = (1 - kChestShare) * physique.trunk_m;
  set(Bone::kHips, 0, 0);
  set(Bone::kSpine, 0, kSpineShare * physique.trunk_m);
  set(Bone::kChest, 0, (kChestShare - kSpineShare) * physique.trunk_m);
  set(Bone::kNeck, 0, upper_trunk_m + kNeckShare * physique.neck_m);
  set(Bone::kHead, 0, (kHeadShare - kNeckShare) * physique.neck_m);
  for (std::size_t side = 0; side < 2; ++side) {
    const float out = outward(side);
    set(on_side(Bone::kLeftClavicle, side), out * 0.08F * physique.shoulder_width_m, upper_trunk_m);
    set(on_side(Bone::kLeftUpperArm, side), out * 0.42F * physique.shoulder_width_m, 0);
    set(on_side(Bone::kLeftForearm, side), out * physique.upper_arm_m, 0);
    set(on_side(Bone::kLeftHand, side), out * physique.forearm_m, 0);
    set(on_side(Bone::kLeftThigh, side), out * physique.hip_width_m / 2, 0);
    set(on_side(Bone::kLeftShin, side), 0, -physique.thigh_m);
    set(on_side(Bone::kLeftFoot, side), 0, -physique.shin_m);
  }
  return offsets;
}

BoneFrames bone_frames(const Physique& physique, const BodyPose& pose) {
  const auto offsets = bone_offsets(physique);
  BoneFrames frames;
  frames[0] = Eigen::Translation3f(pose.position) * pose.rotations[0];
  for (std::size_t b = 1; b < kBoneCount; ++b) {
    frames[b] = frames[kBoneParents[b]] * (Eigen::Translation3f(offsets[b]) * pose.rotations[b]);
  }
  return frames;
}

TablePoints table_points(const Physique& physique, const BoneFrames& frames) {
  using enum BodyPoint;
  TablePoints points;
  points[index_of(kHipCenter)] = frames[index_of(Bone::kHips)].translation();
  points[index_of(kSpine)] = frames[index_of(Bone::kChest)].translation();
  points[index_of(kHead)] =
      frames[index_of(Bone::kHead)] * Eigen::Vector3f(0, (1 - kHeadShare) * physique.neck_m, 0);
  for (std::size_t side = 0; side < 2; ++side) {
    const auto place = [&](BodyPoint point, Bone bone,
                           const Eigen::Vector3f& offset = Eigen::Vector3f::Zero()) {
      points[index_of(on_side(point, side))] = frames[index_of(on_side(bone, side))] * offset;
    };
    place(kLeftShoulder, Bone::kLeftUpperArm);
    place(kLeftElbow, Bone::kLeftForearm);
    place(kLeftWrist, Bone::kLeftHand);
    place(kLeftHand, Bone::kLeftHand, {outward(side) * physique.hand_m, 0, 0});
    place(kLeftHip, Bone::kLeftThigh);
    place(kLeftKnee, Bone::kLeftShin);
    place(kLeftAnkle, Bone::kLeftFoot);
    place(kLeftFoot, Bone::kLeftFoot, ball_of_foot(physique));
  }
  points[index_of(kShoulderCenter)] =
      (points[index_of(kLeftShoulder)] + points[index_of(kRightShoulder)]) / 2;
  return points;
}

Skeleton body_skeleton(const Physique& physique) {
  const auto offsets = bone_offsets(physique);
  std::vector<Joint> joints;
  const auto add = [&](std::string name, std::size_t parent, const Eigen::Vector3f& offset) {
    joints.push_back({std::move(name), parent, {.translation = offset}});
  };
  for (std::size_t b = 0; b < kBoneCount; ++b)
    add(std::string(kBoneNames[b]), kBoneParents[b], offsets[b]);
  joints[0].parent.reset();
  joints[0].rest.translation.y() = physique.ankle_height_m + physique.shin_m + physique.thigh_m;
  add("LeftToeBase", index_of(Bone::kLeftFoot), ball_of_foot(physique));
  add("RightToeBase", index_of(Bone::kRightFoot), ball_of_foot(physique));
  const auto end = [&](std::size_t joint, const Eigen::Vector3f& offset) {
    add(joints[joint].name + "_End", joint, offset);
  };
  end(index_of(Bone::kHead), {0, (kCrownShare - kHeadShare) * physique.neck_m, 0});
  for (std::size_t side = 0; side < 2; ++side) {
    end(index_of(on_side(Bone::kLeftHand, side)), {2 * outward(side) * physique.hand_m, 0, 0});
    end(kBoneCount + side, {0, 0, physique.foot_m / 2});
  }
  return *Skeleton::create(std::move(joints));
}

Humanoid body_humanoid() {
  Humanoid body;
  body.chest = index_of(Bone::kChest);
  body.neck = index_of(Bone::kNeck);
  body.head = index_of(Bone::kHead);
  for (std::size_t side = 0; side < 2; ++side) {
    const auto own = [&](Bone left) { return index_of(on_side(left, side)); };
    body.clavicles[side] = own(Bone::kLeftClavicle);
    body.arms[side] = {own(Bone::kLeftUpperArm), own(Bone::kLeftForearm), own(Bone::kLeftHand)};
    body.legs[side] = {own(Bone::kLeftThigh), own(Bone::kLeftShin), own(Bone::kLeftFoot)};
    body.toes[side] = kBoneCount + side;
  }
  return body;
}

Pose skeleton_pose(const Skeleton& skeleton, const BodyPose& pose) {
  Pose result = skeleton.rest_pose();
  result[0].translation = pose.position;
  for (std::size_t b = 0; b < kBoneCount; ++b) result[b].rotation = pose.rotations[b];
  return result;
}

float flexion_deg(const TablePoints& points, BodyPoint upper) {
  // A limb's next joint is two further on.
  const std::size_t first = index_of(upper);
  const Eigen::Vector3f a = points[first + 2] - points[first];
  const Eigen::Vector3f b = points[first + 4] - points[first + 2];
  return std::atan2(a.cross(b).norm(), a.dot(b)) * 180 / std::numbers::pi_v<float>;
}

}  // namespace telemesh
