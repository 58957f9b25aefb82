#pragma once

#include "telemesh/geometry/camera.h"

namespace telemesh {

/// The fine pattern of a surface at one point: its log brightness, less that of its surroundings,
/// so that exposure and shading cancel.
struct Marking {
  float contrast = 0;
  /// Of the contrast along the surface, for each metre.
  Eigen::Vector3f gradient = Eigen::Vector3f::Zero();
};

/// The marking at each of a grid of points in the depth camera's frame. A point with z = 0 is none.
Image<Marking> find_markings(const Image<Eigen::Vector3f>& points, const Camera& camera,
                             const ColorImage& color);

}  // namespace telemesh
