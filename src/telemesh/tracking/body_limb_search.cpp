#include "telemesh/tracking/body_kernels.h"
#include "telemesh/tracking/body_search.h"

namespace telemesh {
namespace {

/// The lattice of postures, and how near to a pill on it a point counts as covered.
constexpr float kLatticeStepRad = 0.3F;
constexpr float kCoveredM = 0.07F;

/// One limb's two long bones, against the points that are left for it.
class LimbSearch {
 public:
  LimbSearch(const BodyCloud& cloud, const DepthEvidence& evidence, BodyPart limb,
             std::span<const BodyPart> absent, const BodyModel& body)
      : evidence_(&evidence), balls_(body.balls()), body_(&body) {
    const bool is_arm = limb <= BodyPart::kRightArm;
    upper_ = upper_bone_of(limb);
    twist_axis_ = is_arm ? 0 : 1;
    hinge_axis_ = is_arm ? 1 : 0;
    const BoneFrames frames = body.frames();
    parent_ = frames[kBoneParents[upper_]].linear();
    root_ = frames[upper_].translation();
    const Physique physique = physique_of(body.build);
    const auto offsets = bone_offsets(physique);
    upper_offset_ = offsets[upper_ + 2];
    lower_offset_ =
        offsets[upper_ + 4] * (is_arm ? 1 + 1.2F * physique.hand_m / physique.forearm_m : 1.05F);
    for (const Pill& pill : body_pills()) {
      if (index_of(pill.bone) == upper_)
        radii_m_.head<2>() << balls_(3, pill.from), balls_(3, pill.to);
      if (index_of(pill.bone) == upper_ + 2) radii_m_.z() = balls_(3, pill.to);
      if (std::ranges::count(absent, pill.part) == 0) obstacles_.push_back(pill);
    }
    matches_.match(cloud, balls_,
                   [&](BodyPart part) { return std::ranges::count(absent, part) == 0; });
    const float reach_m = upper_offset_.norm() + lower_offset_.norm() + 0.1F;
    // A hidden arm is free to go anywhere, and must not be used to patch the head or the chest.
    const Eigen::Vector3f outward =
        (root_ - frames[upper_ % 2 == 0 ? upper_ - 1 : upper_ + 1].translation()).normalized();
    const bool is_hidden =
        is_arm && evidence.sees_one_side() && outward.dot(evidence.towards_cameras(root_)) < -0.6F;
    const float least_misfit_m = is_hidden ? 0.11F : 0.035F;
    left_ = cloud
                .where([&](std::size_t i) {
                  return matches_.misfits_m[i] > least_misfit_m &&
                         (cloud.point(i) - root_).norm() < reach_m;
                })
                .thinned(160);
  }

  bool improve(Posture& posture) {
    constexpr std::size_t kUpperBonesKept = 5;
    const JointRange& range = range_of(upper_);
    const int first_swing = 1 - twist_axis_;
    std::vector<Try> uppers;
    for (const float a : lattice(range, first_swing)) {
      for (const float b : lattice(range, 2)) {
        BoneAngles angles(0, 0, b);
        angles[first_swing] = a;
        if (angles.norm() < 2.5F) uppers.push_back({angles, 0, place_upper(angles)});
      }
    }
    std::ranges::sort(uppers, std::greater(), &Try::gain);

    const BoneAngles& now = body_->posture.angles[upper_];
    const float flexion = body_->posture.angles[upper_ + 2][hinge_axis_];
    const float present_gain =
        place_upper(now) +
        place_lower(
            now, rotation_of(upper_ + 2, flexion * BoneAngles::Unit(hinge_axis_)) * lower_offset_);
    Try best{now, flexion, present_gain + 0.004F};
    std::vector<std::pair<float, Eigen::Vector3f>> bends;
    for (const float bend : lattice(range_of(upper_ + 2), hinge_axis_)) {
      bends.emplace_back(
          bend, rotation_of(upper_ + 2, bend * BoneAngles::Unit(hinge_axis_)) * lower_offset_);
    }
    std::vector<BoneAngles> tried;
    for (const Try& upper : uppers) {
      if (std::ranges::any_of(tried, [&](const BoneAngles& other) {
            return (other - upper.angles).norm() < 1.2F * kLatticeStepRad;
          }))
        continue;
      tried.push_back(upper.angles);
      place_upper(upper.angles);
      for (const float twist : lattice(range, twist_axis_)) {
        BoneAngles angles = upper.angles;
        angles[twist_axis_] = twist;
        const float oddity = 0.0004F * std::pow(twist / range.usual[twist_axis_], 2.0F);
        for (const auto& [bend, lower] : bends) {
          const float gain = upper.gain + place_lower(angles, lower) - oddity;
          if (gain > best.gain) best = {angles, bend, gain};
        }
      }
      if (tried.size() == kUpperBonesKept) break;
    }
    if (best.angles == now) return false;
    posture.angles[upper_] = best.angles;
    posture.angles[upper_ + 2][hinge_axis_] = best.flexion;
    posture.angles[upper_ + 4].setZero();
    return true;
  }

 private:
  struct Try {
    BoneAngles angles;
    float flexion;
    /// The area that it covers, less what it has in empty space or in other parts.
    float gain;
  };

  static std::vector<float> lattice(const JointRange& range, int axis) {
    const float span = range.most[axis] - range.least[axis];
    std::vector<float> values(static_cast<std::size_t>(std::ceil(span / kLatticeStepRad)));
    for (std::size_t i = 0; i < values.size(); ++i) {
      values[i] = range.least[axis] +
                  span * (static_cast<float>(i) + 0.4F) / static_cast<float>(values.size());
    }
    return values;
  }

  [[nodiscard]] float covered_m2(const PillMatches& matches) const {
    return left_.area_m2 *
           sum_of_nearness(matches.misfits_m.data(), matches.misfits_m.size(), kCoveredM);
  }

  /// The lattice is coarse, so a place is forgiven if one beside it is not empty.
  [[nodiscard]] bool is_forbidden(const Eigen::Vector3f& place) const {
    if (evidence_->is_empty(place))
      return left_.size() == 0 || (left_.nearest_to(place) - place).norm() > kCoveredM;
    return std::ranges::any_of(obstacles_, [&](const Pill& pill) {
      const PillFoot foot(balls_.col(pill.from), balls_.col(pill.to), place);
      return (place - foot.ball.head<3>()).squaredNorm() < 0.5F * foot.ball.w() * foot.ball.w();
    });
  }

  [[nodiscard]] float forbidden_m2(const Eigen::Vector3f& from, const Eigen::Vector3f& to,
                                   float radius_m) const {
    const int count =
        static_cast<int>(is_forbidden((from + to) / 2)) + static_cast<int>(is_forbidden(to));
    return static_cast<float>(count) * radius_m * (to - from).norm();
  }

  static Eigen::Vector4f ball_at(const Eigen::Vector3f& center, float radius_m) {
    return {center.x(), center.y(), center.z(), radius_m};
  }

  float place_upper(const BoneAngles& angles) {
    joint_ = root_ + parent_ * (rotation_of(upper_, angles) * upper_offset_);
    upper_matches_.reset(left_);
    upper_matches_.offer(left_, ball_at(root_, radii_m_.x()), ball_at(joint_, radii_m_.y()), 0);
    upper_covered_m2_ = covered_m2(upper_matches_);
    return upper_covered_m2_ - forbidden_m2(root_, joint_, radii_m_.y());
  }

  /// What it adds to the upper bone that was placed last.
  float place_lower(const BoneAngles& angles, const Eigen::Vector3f& offset) {
    const Eigen::Vector3f end = joint_ + parent_ * (rotation_of(upper_, angles) * offset);
    matches_ = upper_matches_;
    matches_.offer(left_, ball_at(joint_, radii_m_.y()), ball_at(end, radii_m_.z()), 0);
    return covered_m2(matches_) - upper_covered_m2_ - forbidden_m2(joint_, end, radii_m_.y());
  }

  const DepthEvidence* evidence_;
  Balls balls_;
  const BodyModel* body_;
  std::size_t upper_ = 0;
  int twist_axis_ = 0;
  int hinge_axis_ = 0;
  Eigen::Matrix3f parent_;
  Eigen::Vector3f root_;
  Eigen::Vector3f upper_offset_;
  Eigen::Vector3f lower_offset_;
  /// At the root, the joint and the end.
  Eigen::Vector3f radii_m_;
  std::vector<Pill> obstacles_;
  BodyCloud left_;
  Eigen::Vector3f joint_;
  float upper_covered_m2_ = 0;
  PillMatches upper_matches_;
  PillMatches matches_;
};

}  // namespace

bool search_limbs(const BodyCloud& cloud, const DepthEvidence& evidence,
                  std::span<const BodyPart> limbs, BodyModel& body) {
  bool has_moved = false;
  for (std::size_t i = 0; i < limbs.size(); ++i) {
    has_moved |=
        LimbSearch(cloud, evidence, limbs[i], limbs.subspan(i), body).improve(body.posture);
  }
  return has_moved;
}

}  // namespace telemesh
