#include "telemesh/geometry/point_dots.h"

#include <algorithm>

#include "telemesh/core/distinct_values.h"

namespace telemesh {

namespace {

/// The first point in each occupied cube of a grid.
std::vector<std::size_t> one_point_a_cell(const Mesh& cloud, const Eigen::Vector3f& corner,
                                          float cell_m) {
  DistinctValues<Eigen::Array3i> cells;
  std::vector<std::size_t> kept;
  for (std::size_t p = 0; p < cloud.positions.size(); ++p) {
    const Eigen::Array3d cell =
        (cloud.positions[p].cast<double>() - corner.cast<double>()) / cell_m;
    if (cells.number_of(cell.cast<int>()) == kept.size()) kept.push_back(p);
  }
  return kept;
}

}  // namespace

Mesh dots_of(const Mesh& cloud) {
  constexpr std::size_t kMostDots = 150'000;
  const Eigen::AlignedBox3f box = bounding_box(cloud.positions);
  const double diagonal = (box.max().cast<double>() - box.min().cast<double>()).norm();
  // Cells shrink until most points have one to themselves.
  auto cell_m = static_cast<float>(diagonal > 1e-20 ? diagonal / 50 : 0.01);
  std::vector<std::size_t> kept = one_point_a_cell(cloud, box.min(), cell_m);
  for (int step = 0;
       step < 12 && 4 * kept.size() < 3 * cloud.positions.size() && 2 * kept.size() < kMostDots;
       ++step) {
    cell_m /= 1.4F;
    kept = one_point_a_cell(cloud, box.min(), cell_m);
  }

  Mesh dots;
  for (const std::size_t p : kept) {
    const auto first = static_cast<std::uint32_t>(dots.positions.size());
    for (int corner = 0; corner < 6; ++corner) {
      dots.positions.emplace_back(cloud.positions[p] + (corner < 3 ? cell_m : -cell_m) *
                                                           Eigen::Vector3f::Unit(corner % 3));
    }
    if (!cloud.colors.empty()) dots.colors.resize(dots.positions.size(), cloud.colors[p]);
    for (std::uint32_t octant = 0; octant < 8; ++octant) {
      Triangle& face = dots.triangles.emplace_back();
      for (std::uint32_t axis = 0; axis < 3; ++axis)
        face[axis] = first + axis + 3 * ((octant >> axis) & 1);
      if (std::popcount(octant) % 2 == 1) std::swap(face[1], face[2]);
    }
  }
  return dots;
}

}  // namespace telemesh
