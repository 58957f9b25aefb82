#pragma once

#include <span>

#include "telemesh/animation/keypoint_models.h"
#include "telemesh/geometry/viewpoint.h"

namespace telemesh {

/// A keypoint, as a line in the world.
struct KeypointRay {
  Eigen::Vector3f origin = Eigen::Vector3f::Zero();
  /// Of unit length.
  Eigen::Vector3f direction = Eigen::Vector3f::Zero();
  Eigen::Vector2f pixel = Eigen::Vector2f::Zero();
  /// 0 if the keypoint was not found, or is too unsure.
  float confidence = 0;

  /// From behind the camera, it is the distance to the camera.
  [[nodiscard]] float distance_to(const Eigen::Vector3f& point) const {
    return (point - origin - std::max(direction.dot(point - origin), 0.0F) * direction).norm();
  }
};

/// A point that was found with no confidence has no position.
struct FoundPoint {
  Eigen::Vector3f position = Eigen::Vector3f::Zero();
  float confidence = 0;
};

/// By BodyPoint.
using FoundBody = std::array<FoundPoint, kBodyPointCount>;

/// One person in one camera.
struct Sighting {
  std::size_t camera = 0;
  /// By BodyPoint.
  std::array<KeypointRay, kBodyPointCount> rays;

  Sighting(std::size_t own_camera, const Viewpoint& viewpoint, const Keypoints& keypoints,
           const KeypointModel& model, float least_confidence);

  /// The median distance of the rays from a body's points, whichever side they were taken for.
  /// Infinite if too few are in both.
  [[nodiscard]] float distance_to(const FoundBody& body) const;

  /// Exchanges left and right in the arms, the legs or the face, where that fits far better.
  /// Returns whether it did.
  bool mend_swaps(const FoundBody& body);
};

/// The point nearest to the rays (MacQuarrie and Steed). With `is_robust` they are weighed by
/// confidence and nearness, and those that the others contradict are dropped.
FoundPoint intersect_rays(std::vector<KeypointRay> rays, bool is_robust);

FoundBody intersect_sightings(std::span<const Sighting> sightings, bool is_robust);

}  // namespace telemesh
