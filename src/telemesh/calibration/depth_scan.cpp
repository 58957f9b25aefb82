#include "telemesh/calibration/depth_scan.h"

namespace telemesh {
namespace {

/// From the differences across a square of pixels, summed along its sides against noise.
Eigen::Vector3f normal_across(const Image<Eigen::Vector3f>& points, int x, int y, int radius) {
  const Eigen::Vector3f& center = points(x, y);
  const auto is_near = [&](const Eigen::Vector3f& point) {
    return std::abs(point.z() - center.z()) < 0.04F * center.z();
  };
  Eigen::Vector3f right = Eigen::Vector3f::Zero();
  Eigen::Vector3f down = Eigen::Vector3f::Zero();
  int pairs = 0;
  const auto add = [&](const Eigen::Vector3f& from, const Eigen::Vector3f& to, auto& sum) {
    if (!is_near(from) || !is_near(to)) return;
    sum += to - from;
    ++pairs;
  };
  for (int i = -radius; i <= radius; ++i) {
    add(points(x - radius, y + i), points(x + radius, y + i), right);
    add(points(x + i, y - radius), points(x + i, y + radius), down);
  }
  if (pairs <= 2 * radius + 1) return Eigen::Vector3f::Zero();
  return down.cross(right).normalized();
}

}  // namespace

DepthScan scan_depth(const Camera& camera, const DepthImage& depth) {
  const Image<Eigen::Vector3f> nothing(camera.depth.width, camera.depth.height,
                                       Eigen::Vector3f::Zero());
  DepthScan scan = {camera.depth, nothing, nothing};
  const Image<Eigen::Vector2f> rays = make_ray_table(camera.depth);
  for (std::size_t i = 0; i < depth.pixels().size(); ++i) {
    if (rays.pixels()[i].hasNaN()) continue;
    scan.points.pixels()[i] = rays.pixels()[i].homogeneous().eval() *
                              static_cast<float>(depth.pixels()[i] * camera.depth_unit_m);
  }
  const int radius = std::clamp(static_cast<int>(std::lround(camera.depth.fx / 120)), 2, 12);
  for (int y = radius; y + radius < depth.height(); ++y) {
    for (int x = radius; x + radius < depth.width(); ++x) {
      if (scan.points(x, y).z() > 0) scan.normals(x, y) = normal_across(scan.points, x, y, radius);
    }
  }
  return scan;
}

DepthScan thin_scan(const DepthScan& scan, int stride) {
  DepthScan thin = {scan.lens.scaled(1.0 / stride), {}, {}};
  thin.lens.cx = scan.lens.cx / stride;
  thin.lens.cy = scan.lens.cy / stride;
  thin.points.resize(thin.lens.width, thin.lens.height);
  thin.normals.resize(thin.lens.width, thin.lens.height);
  for (int y = 0; y < thin.lens.height; ++y) {
    for (int x = 0; x < thin.lens.width; ++x) {
      thin.points(x, y) = scan.points(x * stride, y * stride);
      thin.normals(x, y) = scan.normals(x * stride, y * stride);
    }
  }
  return thin;
}

}  // namespace telemesh
