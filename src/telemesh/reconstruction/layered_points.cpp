#include "telemesh/reconstruction/layered_points.h"

#include <algorithm>
#include <utility>

namespace telemesh {

void LayeredPoints::assign(std::span<const PointSet> sets, const Grid& grid, bool weighted,
                           Executor& executor) {
  grid_ = grid;
  const auto layers = static_cast<std::size_t>(grid.size.y());
  // In plain floats: a vector that is put together from its parts in memory stalls when it is read.
  const auto for_each_inside = [&](const PointSet& set, const auto& visit) {
    const Eigen::Vector3f scale = grid.voxel_size_m.cwiseInverse();
    const Eigen::Vector3f shift = grid.first_node.cast<float>();
    const Eigen::Vector3f limit = grid.size.cast<float>().array() - 3;
    for (const OrientedPoint& point : set.points) {
      const float x = point.position.x() * scale.x() - shift.x();
      const float y = point.position.y() * scale.y() - shift.y();
      const float z = point.position.z() * scale.z() - shift.z();
      if (std::min(x, std::min(y, z)) >= 2 && x < limit.x() && y < limit.y() && z < limit.z()) {
        visit(point, x, y, z);
      }
    }
  };

  assign_reused(cursors_, sets.size() * layers, 0U);
  assign_reused(boxes_, (sets.size() + 1) * layers, Eigen::AlignedBox2f());
  executor.for_each(sets.size(), [&](std::size_t s) {
    std::uint32_t* const counts = &cursors_[s * layers];
    Eigen::AlignedBox2f* const boxes = &boxes_[(s + 1) * layers];
    for_each_inside(sets[s], [=](const OrientedPoint&, float x, float y, float z) {
      const auto layer = static_cast<int>(y);
      ++counts[layer];
      Eigen::AlignedBox2f& box = boxes[layer];
      if (x < box.min().x() || x > box.max().x() || z < box.min().y() || z > box.max().y()) {
        box.extend(Eigen::Vector2f(x, z));
      }
    });
  });
  resize_reused(first_of_layer_, layers + 1);
  std::uint32_t total = 0;
  for (std::size_t y = 0; y < layers; ++y) {
    first_of_layer_[y] = total;
    for (std::size_t s = 0; s < sets.size(); ++s) {
      total += std::exchange(cursors_[s * layers + y], total);
      boxes_[y].extend(boxes_[(s + 1) * layers + y]);
    }
  }
  first_of_layer_[layers] = total;

  resize_reused(points_, total);
  const float per_face_m2 = std::pow(grid.voxel_size_m.prod(), -2.0F / 3);
  executor.for_each(sets.size(), [&](std::size_t s) {
    std::uint32_t* const cursors = &cursors_[s * layers];
    GridPoint* const sorted = points_.data();
    const OrientedPoint* const first_guess =
        sets[s].points.data() + std::min(sets[s].measured_count, sets[s].points.size());
    const Eigen::Vector3f voxel_m = grid.voxel_size_m;
    for_each_inside(sets[s], [=](const OrientedPoint& point, float x, float y, float z) {
      const float weight = weighted ? point.confidence * point.area_m2 * per_face_m2 : 1;
      // In grid units the field then steps by the same amount across a surface of any direction,
      // even where voxels are not cubes.
      const Eigen::Vector3f normal = point.normal.cwiseProduct(voxel_m);
      const Eigen::Vector3f value = normal * (weight / normal.norm());
      sorted[cursors[static_cast<int>(y)]++] = {
          x, y, z, &point < first_guess ? 1.0F : 0.0F, {value.x(), value.y(), value.z(), weight}};
    });
  });
}

std::span<const GridPoint> LayeredPoints::layer(int y) const {
  if (y < 0 || y >= grid_.size.y()) return {};
  return all().subspan(first_of_layer_[y], first_of_layer_[y + 1] - first_of_layer_[y]);
}

PixelRect LayeredPoints::reach(int y) const {
  Eigen::AlignedBox2f box;
  for (int layer = std::max(y - 2, 0); layer <= std::min(y + 1, grid_.size.y() - 1); ++layer) {
    box.extend(boxes_[layer]);
  }
  if (box.isEmpty()) return {};
  const Eigen::Vector2i first = box.min().cast<int>().array() - 1;
  const Eigen::Vector2i end = box.max().cast<int>().array() + 3;
  const int left = first.x() / 16 * 16;
  return {left, first.y(), (end.x() + 15) / 16 * 16 - left, end.y() - first.y()};
}

int LayeredPoints::first_plane(std::size_t piece, std::size_t pieces) const {
  if (piece == pieces) return grid_.size.y();
  return static_cast<int>(
      std::ranges::lower_bound(first_of_layer_, points_.size() * piece / pieces) -
      first_of_layer_.begin());
}

}  // namespace telemesh
