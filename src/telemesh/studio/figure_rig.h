#pragma once

#include <Eigen/Core>
#include <cstddef>
#include <cstdint>

#include "telemesh/animation/character.h"

// The built-in figure's joints, and how its surface follows them. The figure stands in an A-pose,
// facing +Z, with its left side towards +X. No joint is rotated at rest.

namespace telemesh {

enum class TrunkJoint : std::uint8_t { kHips, kSpine, kChest, kNeck, kHead, kHeadTop };

/// Each side has one of these. They are named for the bone that starts there.
enum class LimbJoint : std::uint8_t {
  kClavicle,
  kUpperArm,
  kForearm,
  kHand,
  kKnuckle,
  kThigh,
  kShin,
  kFoot,
  kToes,
  kToeTip,
};

enum class BodySide : std::uint8_t { kLeft, kRight };

std::size_t joint_index(TrunkJoint joint);
std::size_t joint_index(LimbJoint joint, BodySide side);

/// In the world, at rest.
Eigen::Vector3f rest_position(TrunkJoint joint);
Eigen::Vector3f rest_position(LimbJoint joint, BodySide side);

/// With the joint names of Mixamo and MotionBuilder.
Skeleton figure_skeleton();

/// For a point of the figure's surface.
SkinWeights figure_weights(const Eigen::Vector3f& point);

/// From the vertical: about halfway between an arm that hangs and one that waves.
inline constexpr float kArmSpreadDeg = 45;

/// How far along the arm its joints are from the shoulder.
inline constexpr float kElbowM = 0.29F;
inline constexpr float kWristM = 0.545F;

/// A point in the frame of the arm on its side: x out of the back of the hand, y from the shoulder
/// to the fingers, z forward.
Eigen::Vector3f arm_coordinates(const Eigen::Vector3f& point);

}  // namespace telemesh
