#pragma once

#include <optional>
#include <span>
#include <vector>

#include "telemesh/calibration/depth_scan.h"
#include "telemesh/geometry/plane.h"

namespace telemesh {

/// Connected pixels of a scan that lie in one plane.
struct FlatPatch {
  /// Its normal faces the camera.
  Plane plane;
  std::vector<Eigen::Vector2i> pixels;
  /// About the largest distance between two of its points.
  float extent_m = 0;
};

/// Those of more than a few dozen pixels, the largest first.
std::vector<FlatPatch> find_flat_patches(const DepthScan& scan);

/// The plane through points in a camera's frame, facing the camera. Up to a third of them may be
/// of something else. There must be at least three.
Plane fit_seen_plane(std::span<const Eigen::Vector3f> points);

}  // namespace telemesh
