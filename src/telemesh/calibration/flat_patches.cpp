#include "telemesh/calibration/flat_patches.h"

#include <Eigen/Eigenvalues>

#include "telemesh/core/statistics.h"

namespace telemesh {
namespace {

constexpr std::size_t kLeastPatchPixels = 40;
constexpr float kPatchCosine = 0.93F;

Plane least_squares_plane(std::span<const Eigen::Vector3f> points) {
  Eigen::Vector3d mean = Eigen::Vector3d::Zero();
  for (const Eigen::Vector3f& point : points) mean += point.cast<double>();
  mean /= static_cast<double>(points.size());
  Eigen::Matrix3d scatter = Eigen::Matrix3d::Zero();
  for (const Eigen::Vector3f& point : points) {
    const Eigen::Vector3d offset = point.cast<double>() - mean;
    scatter += offset * offset.transpose();
  }
  Eigen::SelfAdjointEigenSolver<Eigen::Matrix3d> solver;
  Eigen::Vector3d normal = solver.computeDirect(scatter).eigenvectors().col(0);
  if (normal.dot(mean) > 0) normal = -normal;
  return {normal.cast<float>(), static_cast<float>(-normal.dot(mean))};
}

std::vector<Eigen::Vector2i> grow_patch(const DepthScan& scan, const Eigen::Vector2i& seed,
                                        MaskImage& taken) {
  std::vector<Eigen::Vector2i> pixels = {seed};
  taken(seed.x(), seed.y()) = 1;
  Eigen::Vector3f normal_sum = Eigen::Vector3f::Zero();
  Eigen::Vector3f mean = Eigen::Vector3f::Zero();
  for (std::size_t next = 0; next < pixels.size(); ++next) {
    const Eigen::Vector2i at = pixels[next];
    normal_sum += scan.normals(at.x(), at.y());
    mean += (scan.points(at.x(), at.y()) - mean) / static_cast<float>(next + 1);
    const Eigen::Vector3f normal = normal_sum.normalized();
    for (const auto& [dx, dy] : {std::pair{1, 0}, {-1, 0}, {0, 1}, {0, -1}}) {
      const int x = at.x() + dx;
      const int y = at.y() + dy;
      if (!taken.contains(x, y) || taken(x, y) != 0) continue;
      const Eigen::Vector3f& point = scan.points(x, y);
      if (scan.normals(x, y).dot(normal) < kPatchCosine ||
          std::abs(normal.dot(point - mean)) > surface_tolerance_m(point.z())) {
        continue;
      }
      taken(x, y) = 1;
      pixels.emplace_back(x, y);
    }
  }
  return pixels;
}

/// A patch that starts on a crease would lean.
bool is_flat_around(const DepthScan& scan, int x, int y) {
  constexpr std::array<std::pair<int, int>, 4> kSteps = {{{2, 0}, {-2, 0}, {0, 2}, {0, -2}}};
  return std::ranges::all_of(kSteps, [&](auto step) {
    return scan.normals(x + step.first, y + step.second).dot(scan.normals(x, y)) > 0.98F;
  });
}

float extent_of_points(std::span<const Eigen::Vector3f> points) {
  const auto farthest_from = [&](const Eigen::Vector3f& from) {
    return *std::ranges::max_element(
        points, {}, [&](const Eigen::Vector3f& point) { return (point - from).squaredNorm(); });
  };
  const Eigen::Vector3f end = farthest_from(points.front());
  return (farthest_from(end) - end).norm();
}

}  // namespace

Plane fit_seen_plane(std::span<const Eigen::Vector3f> points) {
  Plane plane = least_squares_plane(points);
  for (const float spread : {1.5F, 2.0F, 4.0F}) {
    std::vector<float> distances;
    for (const Eigen::Vector3f& point : points) distances.push_back(plane.absDistance(point));
    const float limit = spread * median(distances);
    std::vector<Eigen::Vector3f> near;
    for (std::size_t i = 0; i < points.size(); ++i) {
      if (distances[i] <= limit) near.push_back(points[i]);
    }
    if (near.size() >= 3) plane = least_squares_plane(near);
  }
  return plane;
}

std::vector<FlatPatch> find_flat_patches(const DepthScan& scan) {
  std::vector<FlatPatch> patches;
  MaskImage taken(scan.lens.width, scan.lens.height);
  for (int y = 2; y + 2 < taken.height(); ++y) {
    for (int x = 2; x + 2 < taken.width(); ++x) {
      if (taken(x, y) != 0 || !is_flat_around(scan, x, y)) continue;
      std::vector<Eigen::Vector2i> pixels = grow_patch(scan, {x, y}, taken);
      if (pixels.size() < kLeastPatchPixels) continue;
      std::vector<Eigen::Vector3f> points;
      for (const Eigen::Vector2i& at : pixels) points.push_back(scan.points(at.x(), at.y()));
      patches.push_back({fit_seen_plane(points), std::move(pixels), extent_of_points(points)});
    }
  }
  std::ranges::stable_sort(patches, std::greater(),
                           [](const FlatPatch& patch) { return patch.pixels.size(); });
  return patches;
}

}  // namespace telemesh
