#include "telemesh/tracking/contour_trunk.h"

#include "telemesh/core/statistics.h"
#include "telemesh/tracking/detected_joints.h"

namespace telemesh {
namespace {

constexpr int cells_in(float length_m) {
  return static_cast<int>(length_m / UprightSilhouette::kCellM);
}

/// The depth of the body around a cell. Arms may be in front of it, so the further readings count.
float body_depth_m(const UprightSilhouette& shape, const Eigen::Vector2i& cell, int reach_x,
                   int reach_y) {
  std::vector<float> depths_m;
  for (int y = cell.y() - reach_y; y <= cell.y() + reach_y; ++y) {
    for (int x = cell.x() - reach_x; x <= cell.x() + reach_x; ++x) {
      if (shape.has(x, y)) depths_m.push_back(shape.depth_m(x, y));
    }
  }
  return depths_m.empty() ? 0 : quantile(std::move(depths_m), 0.65);
}

/// From the top of the head down: in each row, the cell furthest from the contour near the last.
std::vector<Eigen::Vector2i> ridge_through(const UprightSilhouette& shape, Eigen::Vector2i cell) {
  // An arm may join the head from above.
  for (int i = 0; i < cells_in(0.13F) && shape.has(cell.x(), cell.y() - 1); ++i) --cell.y();
  std::vector<Eigen::Vector2i> ridge;
  while (shape.has(cell.x(), cell.y())) {
    ridge.push_back(cell);
    ++cell.y();
    cell.x() = std::ranges::max({cell.x(), cell.x() - 1, cell.x() + 1}, {},
                                [&](int x) { return shape.radius_m(x, cell.y()); });
  }
  return ridge;
}

}  // namespace

std::optional<ContourTrunk> follow_trunk(const UprightSilhouette& shape,
                                         const Eigen::Vector2i& seed, const Physique& physique) {
  // From the surface that the camera sees to the middle of the body.
  const float inward_m = 0.15F * physique.trunk_m;
  const std::vector<Eigen::Vector2i> ridge = ridge_through(shape, seed);
  Midline line;
  for (const Eigen::Vector2i& cell : ridge) {
    line.push_back(
        shape.point(cell.x(), cell.y(), body_depth_m(shape, cell, cells_in(0.08F), 2) + inward_m));
  }
  const auto first_beyond = [&](std::size_t from, float distance_m) {
    // A step in depth, at a chin or a hand, must not count as much length: nobody leans so far.
    const std::size_t soonest = from + static_cast<std::size_t>(cells_in(0.7F * distance_m));
    for (std::size_t i = soonest; i < line.size(); ++i) {
      if ((line[i] - line[from]).norm() >= distance_m) return i;
    }
    return line.size();
  };
  const std::size_t head = first_beyond(0, crown_to_head_m(physique) - UprightSilhouette::kCellM);
  const std::size_t shoulders = first_beyond(head, physique.neck_m);
  const std::size_t hips = first_beyond(shoulders, physique.trunk_m);
  if (hips == line.size()) return std::nullopt;

  const auto radii_m = [&](std::size_t from, std::size_t to) {
    std::vector<float> radii;
    for (std::size_t i = from; i <= to; ++i)
      radii.push_back(shape.radius_m(ridge[i].x(), ridge[i].y()));
    return radii;
  };
  const float neck_m = std::ranges::min(radii_m((3 * head + shoulders) / 4, shoulders));
  const float trunk_m = std::ranges::max(radii_m(shoulders, hips));
  if (neck_m > 0.75F * trunk_m || neck_m > 0.25F * physique.trunk_m ||
      trunk_m > 0.7F * physique.trunk_m)
    return std::nullopt;

  ContourTrunk trunk{line[head], line[shoulders], line[hips], ridge[hips], shape.right};
  const Eigen::Vector2i& chest = ridge[(shoulders + hips) / 2];
  const Eigen::Vector2i aside(cells_in(0.2F * physique.shoulder_width_m), 0);
  const int rows = cells_in(0.3F * physique.trunk_m);
  const float slope =
      (body_depth_m(shape, chest + aside, 1, rows) - body_depth_m(shape, chest - aside, 1, rows)) /
      (2 * static_cast<float>(aside.x()) * UprightSilhouette::kCellM);
  const Eigen::Vector3f up = (trunk.shoulder_center - trunk.hip_center).normalized();
  trunk.left += std::clamp(slope, -1.0F, 1.0F) * shape.forward;
  trunk.left = (trunk.left - trunk.left.dot(up) * up).normalized();
  return trunk;
}

}  // namespace telemesh
