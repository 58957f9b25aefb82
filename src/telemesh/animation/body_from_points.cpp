#include "telemesh/animation/body_from_points.h"

#include <numbers>
#include <optional>

#include "telemesh/animation/shortest_turn.h"

namespace telemesh {
namespace {

using Confidences = std::array<float, kTableJointCount>;

// A nearly straight limb shows its hinge badly. Between these bends the hinge is believed more and
// more, and below the last a bend the wrong way is overstretching, not half a turn of the limb.
constexpr float kDegree = std::numbers::pi_v<float> / 180;
constexpr float kStraightRad = 4 * kDegree;
constexpr float kBentRad = 14 * kDegree;
constexpr float kOverstretchedRad = 25 * kDegree;
constexpr float kShortestBoneM = 1e-3F;

/// The part of `vector` that is across `axis`, at unit length; some such direction if it has none.
Eigen::Vector3f unit_across(const Eigen::Vector3f& vector, const Eigen::Vector3f& axis) {
  const Eigen::Vector3f across = vector - vector.dot(axis) * axis;
  return across.norm() > 1e-6F ? across.normalized() : axis.unitOrthogonal();
}

/// Takes `from` to `to`, and `from_hint` as near to `to_hint` as that allows.
Eigen::Quaternionf aligning_turn(const Eigen::Vector3f& from, const Eigen::Vector3f& from_hint,
                                 const Eigen::Vector3f& to, const Eigen::Vector3f& to_hint) {
  const auto basis = [](const Eigen::Vector3f& axis, const Eigen::Vector3f& hint) {
    const Eigen::Vector3f second = unit_across(hint, axis);
    return (Eigen::Matrix3f() << axis, second, axis.cross(second)).finished();
  };
  const Eigen::Vector3f target = to.norm() > 1e-6F ? to.normalized() : from;
  return Eigen::Quaternionf(basis(target, to_hint) * basis(from, from_hint).transpose())
      .normalized();
}

struct FoundJoints {
  const TablePoints& points;
  const Confidences& confidence;

  [[nodiscard]] const Eigen::Vector3f& at(BodyPoint point) const { return points[index_of(point)]; }
  [[nodiscard]] Eigen::Vector3f middle(BodyPoint left) const {
    return (at(left) + at(opposite_of(left))) / 2;
  }
  /// From the right one to the left.
  [[nodiscard]] Eigen::Vector3f across(BodyPoint left) const {
    return at(left) - at(opposite_of(left));
  }
  [[nodiscard]] bool has(BodyPoint point) const {
    const BodyPoint left = std::min(point, opposite_of(point));
    return left == BodyPoint::kLeftShoulder || left == BodyPoint::kLeftHip ||
           confidence[index_of(point)] > 0;
  }
  [[nodiscard]] std::optional<Eigen::Vector3f> bone(BodyPoint from, BodyPoint to) const {
    if (!has(from) || !has(to) || (at(to) - at(from)).norm() < kShortestBoneM) return std::nullopt;
    return at(to) - at(from);
  }
};

/// The point that is `steps` joints further down a limb.
BodyPoint down_limb(BodyPoint point, std::size_t steps) {
  return static_cast<BodyPoint>(index_of(point) + 2 * steps);
}

/// From the ankle to the ball of the foot, at rest.
Eigen::Vector3f resting_foot() {
  static const TablePoints rest = table_points({}, bone_frames({}, {}));
  return rest[index_of(BodyPoint::kLeftFoot)] - rest[index_of(BodyPoint::kLeftAnkle)];
}

struct HingedLimb {
  BodyPoint root;
  std::array<Bone, 3> bones;
  /// In the bones' own frames.
  Eigen::Vector3f along;
  Eigen::Vector3f hinge;
  Eigen::Vector3f tip;
};

/// Changes the rotations that the joints decide, and leaves the others.
void aim_limb(const FoundJoints& joints, const HingedLimb& limb,
              const Eigen::Quaternionf& world_from_parent, bool has_previous, BodyPose& pose) {
  Eigen::Quaternionf& upper = pose.rotations[index_of(limb.bones[0])];
  Eigen::Quaternionf& lower = pose.rotations[index_of(limb.bones[1])];
  const Eigen::Quaternionf parent_from_world = world_from_parent.conjugate();
  const BodyPoint link = down_limb(limb.root, 1);
  const BodyPoint end = down_limb(limb.root, 2);
  auto first = joints.bone(limb.root, link);
  auto second = joints.bone(link, end);
  if (!first) first = second = joints.bone(limb.root, end);
  if (!first) {
    if (!has_previous) upper = shortest_turn(limb.along, -Eigen::Vector3f::UnitY());
    return;
  }
  const Eigen::Vector3f a = (parent_from_world * *first).normalized();
  upper = (shortest_turn(upper * limb.along, a) * upper).normalized();
  if (!second) return;

  const Eigen::Vector3f b = (parent_from_world * *second).normalized();
  const Eigen::Vector3f usual = upper * limb.hinge;
  const float bend_rad = std::atan2(a.cross(b).norm(), a.dot(b));
  Eigen::Vector3f seen = a.cross(b).normalized();
  if (bend_rad < kOverstretchedRad && seen.dot(usual) < 0) seen = -seen;
  const float trust = std::clamp((bend_rad - kStraightRad) / (kBentRad - kStraightRad), 0.0F, 1.0F);
  const Eigen::Vector3f hinge = unit_across(trust * seen + (1 - trust) * usual, a);
  upper = aligning_turn(limb.along, limb.hinge, a, hinge);
  lower = Eigen::AngleAxisf(std::atan2(a.cross(b).dot(hinge), a.dot(b)), limb.hinge);

  if (const auto third = joints.bone(end, down_limb(limb.root, 3))) {
    pose.rotations[index_of(limb.bones[2])] =
        shortest_turn(limb.tip, (world_from_parent * upper * lower).conjugate() * *third);
  }
}

/// Sets the position and the hips, spine and chest. Returns world_from_chest.
Eigen::Quaternionf aim_trunk(const FoundJoints& joints, BodyPose& pose) {
  using enum BodyPoint;
  const Eigen::Vector3f x = Eigen::Vector3f::UnitX();
  const Eigen::Vector3f y = Eigen::Vector3f::UnitY();
  const Eigen::Vector3f base = joints.middle(kLeftHip);
  const Eigen::Vector3f top = joints.middle(kLeftShoulder);
  Eigen::Vector3f waist = (base + top) / 2;
  // A spine point far from the middle, as some trackers have it, says little about the bend.
  if (joints.has(kSpine) && (joints.at(kSpine) - waist).norm() < 0.3F * (top - base).norm()) {
    waist = joints.at(kSpine);
  }
  const Eigen::Quaternionf hips = aligning_turn(x, y, joints.across(kLeftHip), waist - base);
  const Eigen::Quaternionf chest = aligning_turn(y, x, top - waist, joints.across(kLeftShoulder));
  const auto offsets = bone_offsets({});
  const float lowest_m = offsets[index_of(Bone::kSpine)].y();
  const float share = lowest_m / (lowest_m + offsets[index_of(Bone::kChest)].y());
  const Eigen::Vector3f spine_start = base + hips * (share * (waist - base).norm() * y);
  const Eigen::Quaternionf spine = aligning_turn(y, x, waist - spine_start, hips * x + chest * x);
  pose.position = base;
  pose.rotations[index_of(Bone::kHips)] = hips;
  pose.rotations[index_of(Bone::kSpine)] = hips.conjugate() * spine;
  pose.rotations[index_of(Bone::kChest)] = spine.conjugate() * chest;
  return chest;
}

}  // namespace

Physique physique_from_points(const TablePoints& points, const Confidences& confidence) {
  using enum BodyPoint;
  const FoundJoints joints{points, confidence};
  const Physique usual;
  Physique own = usual.scaled(0);
  const Eigen::Vector3f top = joints.middle(kLeftShoulder);
  const Eigen::Vector3f base = joints.middle(kLeftHip);
  own.trunk_m = joints.has(kSpine)
                    ? (top - joints.at(kSpine)).norm() + (joints.at(kSpine) - base).norm()
                    : (top - base).norm();
  if (joints.has(kHead)) own.neck_m = (joints.at(kHead) - top).norm();
  own.shoulder_width_m = joints.across(kLeftShoulder).norm();
  own.hip_width_m = joints.across(kLeftHip).norm();
  const auto length_from = [&](BodyPoint left) {
    float sum_m = 0;
    float count = 0;
    for (const BodyPoint from : {left, opposite_of(left)}) {
      if (const auto bone = joints.bone(from, down_limb(from, 1))) {
        sum_m += bone->norm();
        ++count;
      }
    }
    return sum_m / std::max(count, 1.0F);
  };
  own.upper_arm_m = length_from(kLeftShoulder);
  own.forearm_m = length_from(kLeftElbow);
  own.hand_m = length_from(kLeftWrist);
  own.thigh_m = length_from(kLeftHip);
  own.shin_m = length_from(kLeftKnee);
  const float foot_scale = length_from(kLeftAnkle) / resting_foot().norm();
  own.foot_m = foot_scale * usual.foot_m;
  own.ankle_height_m = foot_scale * usual.ankle_height_m;

  float own_sum_m = 0;
  float usual_sum_m = 0;
  for (const auto measure : Physique::measures()) {
    if (own.*measure < kShortestBoneM) continue;
    own_sum_m += own.*measure;
    usual_sum_m += usual.*measure;
  }
  const float scale = usual_sum_m > 0 ? own_sum_m / usual_sum_m : 1;
  for (const auto measure : Physique::measures()) {
    if (own.*measure < kShortestBoneM) own.*measure = scale * usual.*measure;
  }
  return own;
}

BodyPose pose_from_points(const TablePoints& points, const Confidences& confidence,
                          const BodyPose* previous) {
  using enum BodyPoint;
  const FoundJoints joints{points, confidence};
  const Eigen::Vector3f x = Eigen::Vector3f::UnitX();
  const Eigen::Vector3f y = Eigen::Vector3f::UnitY();
  BodyPose pose = previous != nullptr ? *previous : BodyPose();
  const Eigen::Quaternionf chest = aim_trunk(joints, pose);
  const Physique physique = physique_from_points(points, confidence);
  const auto offsets = bone_offsets(physique);
  // Where a child of the chest begins, seen from the shoulder centre.
  const auto start_of = [&](Bone bone) -> Eigen::Vector3f {
    return offsets[index_of(bone)] - offsets[index_of(Bone::kLeftClavicle)].y() * y;
  };
  const auto direction_in_chest = [&](Bone bone, BodyPoint target) -> Eigen::Vector3f {
    return chest.conjugate() * (joints.at(target) - joints.middle(kLeftShoulder)) - start_of(bone);
  };
  if (joints.has(kHead)) {
    pose.rotations[index_of(Bone::kNeck)] =
        shortest_turn(y, direction_in_chest(Bone::kNeck, kHead));
    pose.rotations[index_of(Bone::kHead)].setIdentity();
  }
  for (std::size_t side = 0; side < 2; ++side) {
    const auto own = [side](auto left) { return on_side(left, side); };
    const float out = side == 0 ? 1 : -1;
    Eigen::Quaternionf& clavicle = pose.rotations[index_of(own(Bone::kLeftClavicle))];
    clavicle =
        shortest_turn(out * x, direction_in_chest(own(Bone::kLeftClavicle), own(kLeftShoulder)));
    const HingedLimb arm{own(kLeftShoulder),
                         {own(Bone::kLeftUpperArm), own(Bone::kLeftForearm), own(Bone::kLeftHand)},
                         out * x,
                         -out * y,
                         out * x};
    const HingedLimb leg{own(kLeftHip),
                         {own(Bone::kLeftThigh), own(Bone::kLeftShin), own(Bone::kLeftFoot)},
                         -y,
                         x,
                         resting_foot()};
    aim_limb(joints, arm, chest * clavicle, previous != nullptr, pose);
    aim_limb(joints, leg, pose.rotations[index_of(Bone::kHips)], previous != nullptr, pose);
  }
  return pose;
}

}  // namespace telemesh
