#pragma once

#include <optional>
#include <span>
#include <vector>

#include "telemesh/geometry/camera.h"

namespace telemesh {

/// The stage from above, with +X to the right and +Z down.
class StagePlan {
 public:
  /// There must be a camera, and each must have a pose.
  explicit StagePlan(std::span<const Camera> cameras);

  /// Of the square that it shows: the x and z of its top left corner, and its side.
  [[nodiscard]] const Eigen::Vector2f& corner_m() const { return corner_m_; }
  [[nodiscard]] float side_m() const { return side_m_; }

  /// The floor on which two thirds of the cameras see a person from the shins to the shoulders.
  [[nodiscard]] float shared_area_m2() const { return shared_area_m2_; }

  /// Brighter where more cameras see, and green where the floor is shared.
  [[nodiscard]] const ColorImage& coverage() const { return coverage_; }

  /// Adds to a copy of coverage() what a camera sees at the height of a body.
  void draw_points(const Camera& camera, const DepthImage& depth, const Rgb& color,
                   ColorImage& picture) const;

 private:
  Eigen::Vector3f middle_;
  Eigen::Vector2f corner_m_;
  float side_m_ = 0;
  float shared_area_m2_ = 0;
  ColorImage coverage_;
};

}  // namespace telemesh
