#pragma once

#include <array>
#include <cstdint>
#include <string_view>

#include "telemesh/animation/body_points.h"
#include "telemesh/animation/humanoid.h"

// The skeleton that telemesh tracks, streams and writes. At rest it stands in a T-pose with the
// palms down, +X to its left, +Y up and +Z forward, and every joint has those axes.

namespace telemesh {

/// Parents come first, and each left one is followed by its right.
enum class Bone : std::uint8_t {
  // clang-format off
  kHips, kSpine, kChest, kNeck, kHead,
  kLeftClavicle, kRightClavicle, kLeftUpperArm, kRightUpperArm,
  kLeftForearm, kRightForearm, kLeftHand, kRightHand,
  kLeftThigh, kRightThigh, kLeftShin, kRightShin, kLeftFoot, kRightFoot,
  // clang-format on
};

inline constexpr std::size_t kBoneCount = static_cast<std::size_t>(Bone::kRightFoot) + 1;
inline constexpr std::size_t kTableJointCount = kTableJointNames.size();

constexpr std::size_t index_of(Bone bone) { return static_cast<std::size_t>(bone); }
constexpr std::size_t index_of(BodyPoint point) { return static_cast<std::size_t>(point); }

/// The left bone or point for side 0, and its opposite for side 1.
template <typename Paired>
constexpr Paired on_side(Paired left, std::size_t side) {
  return static_cast<Paired>(static_cast<std::size_t>(left) + side);
}

/// The hips are their own.
inline constexpr std::array<std::uint8_t, kBoneCount> kBoneParents = {
    0, 0, 1, 2, 3, 2, 2, 5, 6, 7, 8, 9, 10, 0, 0, 13, 14, 15, 16};

/// One person's measures, between the BodyPoints named. Left and right are alike. The defaults are
/// of someone 1.75 m tall.
struct Physique {
  /// From the hip centre to the shoulder centre, and from there up to the middle of the head.
  float trunk_m = 0.50F;
  float neck_m = 0.225F;
  float shoulder_width_m = 0.36F;
  float hip_width_m = 0.18F;
  float upper_arm_m = 0.29F;
  float forearm_m = 0.255F;
  /// From the wrist to the middle of the hand.
  float hand_m = 0.09F;
  float thigh_m = 0.42F;
  float shin_m = 0.41F;
  /// From the ankle forward to the ball of the foot, and down to the sole.
  float foot_m = 0.13F;
  float ankle_height_m = 0.08F;

  /// Every measure, in the order above.
  static constexpr std::array<float Physique::*, 11> measures() {
    return {&Physique::trunk_m,     &Physique::neck_m,        &Physique::shoulder_width_m,
            &Physique::hip_width_m, &Physique::upper_arm_m,   &Physique::forearm_m,
            &Physique::hand_m,      &Physique::thigh_m,       &Physique::shin_m,
            &Physique::foot_m,      &Physique::ankle_height_m};
  }

  [[nodiscard]] Physique scaled(float factor) const;
  /// From the soles to the top of the head.
  [[nodiscard]] float height_m() const;

  bool operator==(const Physique&) const = default;
};

struct BodyPose {
  /// The hip centre, in the world.
  Eigen::Vector3f position = Eigen::Vector3f::Zero();
  /// parent_from_bone. That of the hips is world_from_bone.
  std::array<Eigen::Quaternionf, kBoneCount> rotations;

  /// The T-pose.
  BodyPose() { rotations.fill(Eigen::Quaternionf::Identity()); }
};

/// The joints of a skeleton table, in the order of kTableJointNames.
using TablePoints = std::array<Eigen::Vector3f, kTableJointCount>;

/// One person in one frame.
struct TrackedBody {
  /// It stays with the person for the whole take. The first is 0.
  int person = 0;
  Physique physique;
  BodyPose pose;
  /// In the world. A method that finds positions and not rotations leaves them as it found them, so
  /// they need not be exactly those of the pose.
  TablePoints points;
  /// From 0 to 1. It is 0 for a point that the method does not track, which is only a guess.
  std::array<float, kTableJointCount> confidence{};
};

/// Where each bone begins, in its parent's frame.
std::array<Eigen::Vector3f, kBoneCount> bone_offsets(const Physique& physique);

using BoneFrames = std::array<Eigen::Isometry3f, kBoneCount>;

/// world_from_bone.
BoneFrames bone_frames(const Physique& physique, const BodyPose& pose);
TablePoints table_points(const Physique& physique, const BoneFrames& frames);

/// Its first joints are the bones, in their order and with Mixamo's names; toes and end sites
/// follow. At rest its soles are at y = 0.
Skeleton body_skeleton(const Physique& physique);
/// The same for every physique.
Humanoid body_humanoid();
/// `skeleton` is a body_skeleton().
Pose skeleton_pose(const Skeleton& skeleton, const BodyPose& pose);

/// How far a knee or an elbow is bent: 0 for a straight limb. `upper` is a shoulder or a hip.
float flexion_deg(const TablePoints& points, BodyPoint upper);

}  // namespace telemesh
