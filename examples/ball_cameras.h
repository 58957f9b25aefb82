#pragma once

// A stand-in for your own cameras: four of them, around a ball of 0.3 m radius.

#include <numbers>
#include <string>
#include <vector>

#include "telemesh/geometry/camera.h"

inline std::vector<telemesh::Camera> ball_cameras() {
  std::vector<telemesh::Camera> cameras(4);
  for (int k = 0; k < 4; ++k) {
    cameras[k].name = "cam" + std::to_string(k);
    cameras[k].depth = telemesh::Lens::pinhole(320, 240, 300);
    // The world has +Y up. A camera has y down, and looks along its z.
    cameras[k].world_from_depth =
        Eigen::AngleAxisd(k * std::numbers::pi / 2, Eigen::Vector3d::UnitY()) *
        Eigen::Translation3d(0, 0, 2) *
        Eigen::AngleAxisd(std::numbers::pi, Eigen::Vector3d::UnitX());
  }
  return cameras;
}

/// Millimetres along the camera's axis, row by row. 0 is no reading.
inline std::vector<std::uint16_t> ball_depth(const telemesh::Camera& camera, double height_m) {
  const telemesh::Lens& lens = camera.depth;
  const Eigen::Vector3d center = camera.depth_from_world() * Eigen::Vector3d(0, height_m, 0);
  std::vector<std::uint16_t> depth;
  for (int y = 0; y < lens.height; ++y) {
    for (int x = 0; x < lens.width; ++x) {
      const Eigen::Vector3d ray((x - lens.cx) / lens.fx, (y - lens.cy) / lens.fy, 1);
      const double nearest = ray.dot(center) / ray.squaredNorm();
      const double inside = (0.09 - (nearest * ray - center).squaredNorm()) / ray.squaredNorm();
      depth.push_back(inside > 0 ? std::lround(1000 * (nearest - std::sqrt(inside))) : 0);
    }
  }
  return depth;
}
