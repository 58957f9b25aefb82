#pragma once

#include <optional>
#include <span>
#include <string_view>
#include <vector>

#include "telemesh/animation/body_points.h"

namespace telemesh {

/// OpenPose's BODY_25 model, in its order.
inline constexpr std::array<BodyPoint, 25> kBody25 = [] {
  using enum BodyPoint;
  return std::array{kNose,         kShoulderCenter, kRightShoulder, kRightElbow,    kRightWrist,
                    kLeftShoulder, kLeftElbow,      kLeftWrist,     kHipCenter,     kRightHip,
                    kRightKnee,    kRightAnkle,     kLeftHip,       kLeftKnee,      kLeftAnkle,
                    kRightEye,     kLeftEye,        kRightEar,      kLeftEar,       kLeftBigToe,
                    kLeftSmallToe, kLeftHeel,       kRightBigToe,   kRightSmallToe, kRightHeel};
}();

/// What a detector's keypoints are, in its order.
struct KeypointModel {
  std::string_view name;
  /// Absent for a keypoint that is no BodyPoint, such as the top of the head.
  std::vector<std::optional<BodyPoint>> points;
};

/// BODY_25, BODY_25B, COCO with 17 and with 18 keypoints, and HALPE-26.
std::span<const KeypointModel> keypoint_models();

/// One person in one image: the pixel's x and y and a confidence, for each keypoint of some model.
using Keypoints = std::vector<Eigen::Vector3f>;

/// Of the models with that many keypoints, the one under which nearly all of `people` have their
/// eyes, ears and nose close together. Null if there is none, or no clear one.
const KeypointModel* recognize_keypoint_model(std::span<const Keypoints> people);

}  // namespace telemesh
