#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <span>
#include <string_view>

#include "telemesh/animation/character.h"
#include "telemesh/animation/humanoid.h"

namespace telemesh {

/// Places on a body that mean the same for every rig. Each left one is followed by its right.
enum class BodyPoint : std::uint8_t {
  // clang-format off
  // The joints of a skeleton table.
  kHead, kShoulderCenter, kSpine, kHipCenter,
  kLeftShoulder, kRightShoulder, kLeftElbow, kRightElbow,
  kLeftWrist, kRightWrist, kLeftHand, kRightHand,
  kLeftHip, kRightHip, kLeftKnee, kRightKnee,
  kLeftAnkle, kRightAnkle, kLeftFoot, kRightFoot,
  // What keypoint detectors add.
  kLeftEye, kRightEye, kLeftEar, kRightEar,
  kLeftBigToe, kRightBigToe, kLeftSmallToe, kRightSmallToe, kLeftHeel, kRightHeel,
  kNose,
  // clang-format on
};

inline constexpr std::size_t kBodyPointCount = static_cast<std::size_t>(BodyPoint::kNose) + 1;

/// The names of the first BodyPoints in a skeleton table.
inline constexpr std::array<std::string_view, 20> kTableJointNames = {
    "head",           "shoulder_center", "spine",       "hip_center", "left_shoulder",
    "right_shoulder", "left_elbow",      "right_elbow", "left_wrist", "right_wrist",
    "left_hand",      "right_hand",      "left_hip",    "right_hip",  "left_knee",
    "right_knee",     "left_ankle",      "right_ankle", "left_foot",  "right_foot"};

/// The same place on the other side of the body. One in the middle is its own.
constexpr BodyPoint opposite_of(BodyPoint point) {
  const bool is_paired = point >= BodyPoint::kLeftShoulder && point < BodyPoint::kNose;
  return is_paired ? static_cast<BodyPoint>(static_cast<unsigned>(point) ^ 1U) : point;
}

struct BodyPoints {
  std::array<Eigen::Vector3f, kBodyPointCount> positions;

  Eigen::Vector3f& operator[](BodyPoint point) {
    return positions[static_cast<std::size_t>(point)];
  }
  const Eigen::Vector3f& operator[](BodyPoint point) const {
    return positions[static_cast<std::size_t>(point)];
  }
};

/// Fixes the BodyPoints to a character's joints. Shoulders, elbows, wrists, hips, knees and ankles
/// are the rig's own joints, and the two centres lie midway between theirs. The spine is halfway
/// between the centres at rest. The head and the hands are the middles of those parts, and a foot
/// is its ball. The face, toes and heels are set by proportion in the boxes of their parts.
class BodyMarkers {
 public:
  BodyMarkers(const Character& character, const Humanoid& body);

  [[nodiscard]] BodyPoints locate(std::span<const Eigen::Affine3f> world_from_joint) const;

 private:
  std::array<std::size_t, kBodyPointCount> joints_{};
  /// Each in the frame of its joint.
  BodyPoints offsets_;
};

}  // namespace telemesh
