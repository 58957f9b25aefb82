#pragma once

#include <optional>
#include <span>

#include "telemesh/tracking/midline.h"

namespace telemesh {

/// The point whose summed distance to `points` is least (Weiszfeld 1937). There must be some.
Eigen::Vector3f geometric_median(std::span<const Eigen::Vector3f> points);

/// The rigid part of a body (Alexiadis et al. 2017, IV-A-4).
struct Torso {
  Eigen::Vector3f shoulder_center;
  Eigen::Vector3f up;
  /// Towards one side, which may be either.
  Eigen::Vector3f across;
  float half_width_m = 0;
};

/// From the principal axes of the points that are within `radius_m` of a spine, which runs from the
/// shoulders down. Nothing if there are too few.
std::optional<Torso> fit_torso(std::span<const Eigen::Vector3f> points, const Midline& spine,
                               float radius_m);

}  // namespace telemesh
