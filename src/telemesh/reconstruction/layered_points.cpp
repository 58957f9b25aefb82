#include "telemesh/reconstruction/layered_points.h"

#include <algorithm>
#include <utility>

namespace telemesh {

void LayeredPoints::assign(std::span<const PointSet> sets, const Grid& grid, bool weighted,
                           Executor& executor) {
  grid_ = grid;
  const auto layers = static_cast<std::size_t>(grid.size.y());
  const Eigen::Array4f scale = grid.voxel_size_m.cwiseInverse().homogeneous();
  const Eigen::Array4f shift = grid.first_node.cast<float>().homogeneous();
  const Eigen::Array4f limit = (grid.size.cast<float>().array() - 3).matrix().homogeneous();
  const auto for_each_inside = [&](const PointSet& set, auto visit) {
    for (std::size_t i = 0; i < set.points.size(); ++i) {
      const Eigen::Vector3f& p = set.points[i].position;
      const Eigen::Array4f at = Eigen::Array4f(p.x(), p.y(), p.z(), 0) * scale - shift;
      if (std::min(at[0], std::min(at[1], at[2])) >= 2 && at[0] < limit[0] && at[1] < limit[1] &&
          at[2] < limit[2]) {
        visit(i, at, static_cast<std::size_t>(static_cast<int>(at[1])));
      }
    }
  };

  assign_reused(cursors_, sets.size() * layers, 0U);
  assign_reused(boxes_, (sets.size() + 1) * layers, Eigen::AlignedBox2f());
  executor.for_each(sets.size(), [&](std::size_t s) {
    for_each_inside(sets[s], [&](std::size_t, const Eigen::Array4f& at, std::size_t y) {
      ++cursors_[s * layers + y];
      boxes_[(s + 1) * layers + y].extend(Eigen::Vector2f(at[0], at[2]));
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
    for_each_inside(sets[s], [&](std::size_t i, const Eigen::Array4f& at, std::size_t y) {
      const OrientedPoint& point = sets[s].points[i];
      const float weight = weighted ? point.confidence * point.area_m2 * per_face_m2 : 1;
      // In grid units the field then steps by the same amount across a surface of any direction,
      // even where voxels are not cubes.
      const Eigen::Vector3f normal = point.normal.cwiseProduct(grid.voxel_size_m);
      const Eigen::Vector3f value = normal * (weight / normal.norm());
      points_[cursors_[s * layers + y]++] = {at[0],
                                             at[1],
                                             at[2],
                                             i < sets[s].measured_count ? 1.0F : 0.0F,
                                             {value.x(), value.y(), value.z(), weight}};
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
