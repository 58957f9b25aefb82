#pragma once

#include <array>

#include "telemesh/animation/body_rig.h"

// A pose as the numbers that a fit changes, with a human's limits on each.

namespace telemesh {

/// A bone's turn from its neutral pose, in radians about its own axes. The component along the bone
/// is a twist, and the other two are a swing. The right side is mirrored, so the same numbers mean
/// the same on both.
using BoneAngles = Eigen::Vector3f;

struct JointRange {
  /// A component whose two limits are equal does not move.
  BoneAngles least;
  BoneAngles most;
  /// The standard deviation of each, about 0, in ordinary movement.
  BoneAngles usual;
};

/// Not for the hips, which turn freely.
const JointRange& range_of(std::size_t bone);

/// One angle that moves.
struct FreeAngle {
  std::size_t bone;
  int axis;
};

inline constexpr std::size_t kFreeAngleCount = 42;
const std::array<FreeAngle, kFreeAngleCount>& free_angles();

/// parent_from_bone.
Eigen::Quaternionf rotation_of(std::size_t bone, const BoneAngles& angles);

/// In each column, how fast the bone turns in its parent's frame as that angle grows.
Eigen::Matrix3f turn_rates_of(std::size_t bone, const BoneAngles& angles);

struct Posture {
  Eigen::Vector3f position = Eigen::Vector3f::Zero();
  Eigen::Quaternionf orientation = Eigen::Quaternionf::Identity();
  std::array<BoneAngles, kBoneCount> angles;

  /// Upright, with the arms hanging a little away from the body.
  Posture();
  /// The nearest within the limits.
  explicit Posture(const BodyPose& pose);

  [[nodiscard]] BodyPose pose() const;
  void keep_within_limits();

  /// Carried on by `share` of the way from `earlier` to here.
  [[nodiscard]] Posture continued(const Posture& earlier, float share) const;
};

/// The rotation about a vector by its length, and its inverse.
Eigen::Quaternionf rotation_by(const Eigen::Vector3f& turn);
Eigen::Vector3f turn_of(const Eigen::Quaternionf& rotation);

}  // namespace telemesh
