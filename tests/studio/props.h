#pragma once

#include <cmath>
#include <memory>
#include <utility>

#include "telemesh/geometry/marching_cubes.h"
#include "telemesh/studio/performer.h"

namespace telemesh {

/// Its vertices are exactly on the sphere, and its faces within a thousandth of the radius.
inline Mesh ball_mesh(const Eigen::Vector3f& center, float radius_m, const Rgb& color) {
  const Grid grid = {{49, 49, 49}, Eigen::Vector3f::Ones(), {-24, -24, -24}};
  std::vector<float> field(grid.node_count());
  for (int i = 0; i < 49 * 49 * 49; ++i) {
    const Eigen::Vector3i node(i % 49, i / 49 % 49, i / 49 / 49);
    field[grid.index(node.x(), node.y(), node.z())] =
        22.3F - grid.position(node.cast<float>()).norm();
  }
  Mesh mesh = triangulate(extract_surface(grid, field));
  for (Eigen::Vector3f& position : mesh.positions) {
    position = center + radius_m * position.normalized();
  }
  mesh.colors.assign(mesh.positions.size(), color);
  return mesh;
}

inline std::shared_ptr<const Performer> still_performer(Mesh mesh) {
  return std::make_shared<MeshSequencePerformer>(
      [kept = std::move(mesh)](std::size_t) { return kept; }, 1, 30);
}

}  // namespace telemesh
