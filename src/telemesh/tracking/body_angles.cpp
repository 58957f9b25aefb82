#include "telemesh/tracking/body_angles.h"

#include "telemesh/animation/shortest_turn.h"

namespace telemesh {
namespace {

constexpr bool is_right_bone(std::size_t bone) {
  return bone > index_of(Bone::kHead) && bone % 2 == 0;
}
constexpr Bone left_bone_of(std::size_t bone) {
  return static_cast<Bone>(is_right_bone(bone) ? bone - 1 : bone);
}
constexpr int twist_axis_of(std::size_t bone) {
  return bone >= index_of(Bone::kLeftClavicle) && bone <= index_of(Bone::kRightHand) ? 0 : 1;
}

/// A turn as the mirror shows it.
Eigen::Vector3f side_signs(std::size_t bone) {
  return is_right_bone(bone) ? Eigen::Vector3f(1, -1, -1) : Eigen::Vector3f(1, 1, 1);
}

/// A neck slopes forward. An upper arm's is out, down and forward, in the middle of its reach, so
/// that the one direction in which a swing is ambiguous lies behind the other shoulder.
Eigen::Quaternionf neutral_of(std::size_t bone) {
  constexpr float kNeckSlopeRad = 0.3F;
  if (bone == index_of(Bone::kNeck)) return rotation_by({kNeckSlopeRad, 0, 0});
  if (bone == index_of(Bone::kHead)) return rotation_by({-kNeckSlopeRad, 0, 0});
  if (left_bone_of(bone) != Bone::kLeftUpperArm) return Eigen::Quaternionf::Identity();
  return rotation_by(side_signs(bone).cwiseProduct(Eigen::Vector3f(0, -0.35F, -0.75F)));
}

Eigen::Vector3f swing_of(std::size_t bone, const BoneAngles& angles) {
  Eigen::Vector3f swing = side_signs(bone).cwiseProduct(angles);
  swing[twist_axis_of(bone)] = 0;
  return swing;
}

BoneAngles angles_of(std::size_t bone, const Eigen::Quaternionf& parent_from_bone) {
  const int axis = twist_axis_of(bone);
  const Eigen::Vector3f along = Eigen::Vector3f::Unit(axis);
  const Eigen::Quaternionf turned = neutral_of(bone).conjugate() * parent_from_bone;
  const Eigen::Quaternionf swing = shortest_turn(along, turned * along);
  BoneAngles angles = turn_of(swing);
  angles[axis] = turn_of(swing.conjugate() * turned)[axis];
  return side_signs(bone).cwiseProduct(angles);
}

}  // namespace

Eigen::Quaternionf rotation_by(const Eigen::Vector3f& turn) {
  const float angle = turn.norm();
  return angle < 1e-7F ? Eigen::Quaternionf::Identity()
                       : Eigen::Quaternionf(Eigen::AngleAxisf(angle, turn / angle));
}

Eigen::Vector3f turn_of(const Eigen::Quaternionf& rotation) {
  const Eigen::AngleAxisf turn(rotation);
  return turn.angle() * turn.axis();
}

const JointRange& range_of(std::size_t bone) {
  // The clinical ranges of motion, with a margin for athletes.
  static const JointRange spine{{-0.4F, -0.4F, -0.35F}, {0.75F, 0.4F, 0.35F}, {0.14F, 0.1F, 0.09F}};
  static const JointRange neck{{-0.6F, -0.7F, -0.45F}, {0.7F, 0.7F, 0.45F}, {0.25F, 0.2F, 0.15F}};
  static const JointRange clavicle{{0, -0.5F, -0.25F}, {0, 0.35F, 0.7F}, {0, 0.09F, 0.09F}};
  static const JointRange shoulder{{-2.1F, -1.9F, -1.6F}, {1.7F, 1.8F, 2.4F}, {0.6F, 1.2F, 1.2F}};
  static const JointRange elbow{{0, -2.7F, 0}, {0, 0, 0}, {0, 1.5F, 0}};
  static const JointRange wrist{{0, -1, -1.1F}, {0, 1, 1.1F}, {0, 0.35F, 0.35F}};
  static const JointRange hip{{-2.4F, -0.9F, -0.6F}, {0.7F, 1, 1.4F}, {0.8F, 0.3F, 0.35F}};
  static const JointRange knee{{0, 0, 0}, {2.7F, 0, 0}, {1.2F, 0, 0}};
  static const JointRange ankle{
      {-0.75F, -0.6F, -0.45F}, {1.1F, 0.6F, 0.45F}, {0.35F, 0.25F, 0.15F}};
  static const std::array<const JointRange*, kBoneCount> ranges = {
      &spine, &spine, &spine, &neck, &neck, &clavicle, &clavicle, &shoulder, &shoulder, &elbow,
      &elbow, &wrist, &wrist, &hip,  &hip,  &knee,     &knee,     &ankle,    &ankle};
  return *ranges[bone];
}

const std::array<FreeAngle, kFreeAngleCount>& free_angles() {
  static const auto all = [] {
    std::array<FreeAngle, kFreeAngleCount> found{};
    for (std::size_t bone = 1, count = 0; bone < kBoneCount; ++bone) {
      for (int axis = 0; axis < 3; ++axis) {
        if (range_of(bone).least[axis] < range_of(bone).most[axis])
          found.at(count++) = {bone, axis};
      }
    }
    return found;
  }();
  return all;
}

Eigen::Quaternionf rotation_of(std::size_t bone, const BoneAngles& angles) {
  const int axis = twist_axis_of(bone);
  return neutral_of(bone) * rotation_by(swing_of(bone, angles)) *
         rotation_by(side_signs(bone)[axis] * angles[axis] * Eigen::Vector3f::Unit(axis));
}

Eigen::Matrix3f turn_rates_of(std::size_t bone, const BoneAngles& angles) {
  const int twist_axis = twist_axis_of(bone);
  const Eigen::Vector3f swing = swing_of(bone, angles);
  const float angle = std::max(swing.norm(), 0.02F);
  Eigen::Matrix3f rates;
  for (int axis = 0; axis < 3; ++axis) {
    // The left Jacobian of the exponential map.
    const Eigen::Vector3f across = swing.cross(Eigen::Vector3f::Unit(axis));
    rates.col(axis) = Eigen::Vector3f::Unit(axis) +
                      (1 - std::cos(angle)) / (angle * angle) * across +
                      (angle - std::sin(angle)) / (angle * angle * angle) * swing.cross(across);
  }
  rates.col(twist_axis) = rotation_by(swing) * Eigen::Vector3f::Unit(twist_axis);
  return neutral_of(bone).toRotationMatrix() * rates * side_signs(bone).asDiagonal();
}

Posture::Posture() {
  angles.fill(BoneAngles::Zero());
  for (std::size_t side = 0; side < 2; ++side) {
    angles[index_of(on_side(Bone::kLeftUpperArm, side))] = {0, 0.35F, -0.55F};
    angles[index_of(on_side(Bone::kLeftForearm, side))] = {0, -0.25F, 0};
    angles[index_of(on_side(Bone::kLeftThigh, side))] = {-0.05F, 0, 0.05F};
    angles[index_of(on_side(Bone::kLeftShin, side))] = {0.1F, 0, 0};
  }
}

Posture::Posture(const BodyPose& pose) : position(pose.position), orientation(pose.rotations[0]) {
  angles[0].setZero();
  for (std::size_t bone = 1; bone < kBoneCount; ++bone)
    angles[bone] = angles_of(bone, pose.rotations[bone]);
  keep_within_limits();
}

BodyPose Posture::pose() const {
  BodyPose result;
  result.position = position;
  result.rotations[0] = orientation;
  for (std::size_t bone = 1; bone < kBoneCount; ++bone)
    result.rotations[bone] = rotation_of(bone, angles[bone]);
  return result;
}

void Posture::keep_within_limits() {
  for (std::size_t bone = 1; bone < kBoneCount; ++bone) {
    angles[bone] = angles[bone].cwiseMax(range_of(bone).least).cwiseMin(range_of(bone).most);
  }
}

Posture Posture::continued(const Posture& earlier, float share) const {
  // A larger step is a limb that was found again, and no speed.
  constexpr float kLargestStep = 0.6F;
  Posture next = *this;
  next.position += share * (position - earlier.position);
  if (const Eigen::Vector3f turn = turn_of(orientation * earlier.orientation.conjugate());
      turn.norm() < kLargestStep) {
    next.orientation = (rotation_by(share * turn) * orientation).normalized();
  }
  for (std::size_t bone = 1; bone < kBoneCount; ++bone) {
    const BoneAngles step = angles[bone] - earlier.angles[bone];
    if (step.norm() < kLargestStep) next.angles[bone] += share * step;
  }
  next.keep_within_limits();
  return next;
}

}  // namespace telemesh
