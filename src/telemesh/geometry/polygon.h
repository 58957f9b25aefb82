#pragma once

#include <Eigen/Core>
#include <span>
#include <vector>

#include "telemesh/geometry/mesh.h"

namespace telemesh {

/// Whether a polygon, seen along its mean normal, turns the same way at every corner.
bool is_convex_polygon(std::span<const Eigen::Vector3f> corners);

/// Covers a polygon of n >= 3 corners with n - 2 triangles that wind as it does, by clipping ears.
/// It may be concave, and have holes that are joined to its outline. One that crosses itself, or
/// has many thousands of reflex corners, gets triangles that may overlap.
std::vector<Triangle> triangulate_polygon(std::span<const Eigen::Vector3f> corners);

}  // namespace telemesh
