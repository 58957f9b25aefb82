#include "telemesh/tracking/upright_silhouette.h"

#include <algorithm>
#include <utility>

#include "telemesh/geometry/distance_transform.h"
#include "telemesh/reconstruction/clusters.h"

namespace telemesh {
namespace {

/// Masked, but with no reading.
constexpr float kUnknownDepth = -1;

std::optional<Eigen::AlignedBox3f> largest_object(const Camera& camera, const DepthImage& depth,
                                                  const MaskImage& mask) {
  const PixelRect rect = mask_bounds(mask);
  const int step = 1 + std::max(rect.width, rect.height) / 100;
  const Eigen::Isometry3d world_from_depth = camera.depth_from_world().inverse();
  Clusters clusters;
  clusters.reset(static_cast<std::size_t>(rect.width / step + 1) *
                 static_cast<std::size_t>(rect.height / step + 1));
  for (int y = rect.y; y < rect.y + rect.height; y += step) {
    for (int x = rect.x; x < rect.x + rect.width; x += step) {
      if (!is_masked(mask(x, y)) || depth(x, y) == 0) continue;
      const auto ray = camera.depth.ray_of(Eigen::Vector2i(x, y).cast<double>());
      if (!ray) continue;
      const double z_m = depth(x, y) * camera.depth_unit_m;
      clusters.add((world_from_depth * Eigen::Vector3d(z_m * ray->homogeneous())).cast<float>(),
                   static_cast<float>(z_m * z_m));
    }
  }
  clusters.connect();
  if (clusters.clusters().empty()) return std::nullopt;
  return std::ranges::max(clusters.clusters(), {}, &Clusters::Cluster::area_m2).box;
}

/// Each cell takes the median of the known depths around it, which removes flying pixels. With
/// `only_holes`, those that are known stay. Returns whether it filled a hole.
bool take_medians(Image<float>& depth_m, bool only_holes) {
  const Image<float> before = depth_m;
  bool has_filled = false;
  for (int y = 1; y + 1 < before.height(); ++y) {
    for (int x = 1; x + 1 < before.width(); ++x) {
      if (before(x, y) == 0 || (only_holes && before(x, y) > 0)) continue;
      std::array<float, 9> known{};
      std::ptrdiff_t count = 0;
      for (int i = 0; i < 9; ++i) {
        if (const float value = before(x + i % 3 - 1, y + i / 3 - 1); value > 0)
          known[static_cast<std::size_t>(count++)] = value;
      }
      if (count == 0) continue;
      const std::ptrdiff_t middle = (count - 1) / 2;
      std::nth_element(known.begin(), known.begin() + middle, known.begin() + count);
      depth_m(x, y) = known[static_cast<std::size_t>(middle)];
      has_filled = has_filled || before(x, y) < 0;
    }
  }
  return has_filled;
}

void keep_largest_region(Image<float>& depth_m) {
  Image<float> left = depth_m;
  std::vector<Eigen::Vector2i> largest;
  for (int y = 0; y < left.height(); ++y) {
    for (int x = 0; x < left.width(); ++x) {
      if (std::exchange(left(x, y), 0) <= 0) continue;
      std::vector<Eigen::Vector2i> region{{x, y}};
      for (std::size_t i = 0; i < region.size(); ++i) {
        for (int k = 0; k < 9; ++k) {
          const Eigen::Vector2i next = region[i] + Eigen::Vector2i(k % 3 - 1, k / 3 - 1);
          if (std::exchange(left(next.x(), next.y()), 0) > 0) region.push_back(next);
        }
      }
      if (region.size() > largest.size()) largest = std::move(region);
    }
  }
  for (const Eigen::Vector2i& cell : largest)
    left(cell.x(), cell.y()) = depth_m(cell.x(), cell.y());
  depth_m = std::move(left);
}

Image<float> distances_to_contour_m(const Image<float>& depth_m) {
  Image<float> distances = depth_m;
  for (float& value : distances.pixels()) value = value > 0 ? DistanceTransform::kFar : 0;
  DistanceTransform().apply(distances);
  for (float& value : distances.pixels())
    value = std::max(value - 0.5F, 0.0F) * UprightSilhouette::kCellM;
  return distances;
}

}  // namespace

std::optional<UprightSilhouette> upright_silhouette(const Camera& camera, const DepthImage& depth,
                                                    const MaskImage& mask) {
  constexpr float kLargestM = 3.5F;
  constexpr float kNearestM = 0.5F;
  // A forearm that hides its own upper arm, or dark hair, is beyond the object's box.
  constexpr float kMarginM = 0.3F;
  constexpr float kArmsLengthM = 1;
  if (depth.empty() || mask.width() != depth.width() || mask.height() != depth.height())
    return std::nullopt;
  const auto box = largest_object(camera, depth, mask);
  if (!box || box->sizes().maxCoeff() > kLargestM) return std::nullopt;

  const Projector projector(camera.depth_viewpoint());
  UprightSilhouette shape;
  shape.eye = projector.viewpoint().center();
  shape.down = (camera.world_from_depth ? -1.0F : 1.0F) * Eigen::Vector3f::UnitY();
  Eigen::Vector3f level = box->center() - shape.eye;
  level.y() = 0;
  const float plane_m = level.norm();
  if (plane_m < kNearestM) return std::nullopt;
  shape.forward = level / plane_m;
  shape.right = shape.down.cross(shape.forward);
  const Eigen::Array2f half_m =
      Eigen::Array2f(shape.right.cwiseAbs().dot(box->sizes()), box->sizes().y()) / 2 + kMarginM;
  shape.corner = box->center() - half_m.x() * shape.right - half_m.y() * shape.down;
  const Eigen::Array2i size = (2 * half_m / UprightSilhouette::kCellM).cast<int>();

  shape.depth_m.assign(size.x(), size.y(), 0);
  for (int y = 1; y + 1 < size.y(); ++y) {
    for (int x = 1; x + 1 < size.x(); ++x) {
      const auto pixel =
          projector.project_inside(shape.on_plane(Eigen::Vector2i(x, y).cast<float>()));
      if (!pixel) continue;
      const int u = round_to_int(pixel->x());
      const int v = round_to_int(pixel->y());
      if (!depth.contains(u, v) || !is_masked(mask(u, v))) continue;
      const float seen_m =
          static_cast<float>(depth(u, v) * camera.depth_unit_m) * plane_m / pixel->z();
      shape.depth_m(x, y) =
          seen_m > 0 && std::abs(seen_m - plane_m) < kArmsLengthM ? seen_m : kUnknownDepth;
    }
  }
  constexpr int kWidestHoleCells = 10;
  int passes = 0;
  while (passes < kWidestHoleCells && take_medians(shape.depth_m, passes > 0)) ++passes;
  keep_largest_region(shape.depth_m);
  shape.radius_m = distances_to_contour_m(shape.depth_m);
  return shape;
}

}  // namespace telemesh
