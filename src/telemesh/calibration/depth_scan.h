#pragma once

#include <Eigen/Core>
#include <vector>

#include "telemesh/geometry/camera.h"

namespace telemesh {

/// One depth image as points in its camera's frame.
struct DepthScan {
  Lens lens;
  /// Zero where there is no reading.
  Image<Eigen::Vector3f> points;
  /// Of unit length and facing the camera. Zero near edges and holes.
  Image<Eigen::Vector3f> normals;
};

DepthScan scan_depth(const Camera& camera, const DepthImage& depth);

/// Every `stride`th pixel of every `stride`th row.
DepthScan thin_scan(const DepthScan& scan, int stride);

/// Readings at this depth that are nearer than this to a surface are of that surface.
inline float surface_tolerance_m(float depth_m) { return 0.006F + 0.006F * depth_m; }

}  // namespace telemesh
