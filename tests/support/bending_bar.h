#pragma once

#include <limits>

#include "telemesh/animation/model.h"

namespace telemesh {

/// A closed square bar, 1 long along y from the origin, with `across` by `across` by `along` square
/// cells.
inline Model square_bar(int across, int along) {
  Mesh mesh;
  const Eigen::Array3i counts(across, along, across);
  for (int side = 0; side < 6; ++side) {
    const int axis = side / 2;
    const int u = (axis + 2 - side % 2) % 3;
    const int v = (axis + 1 + side % 2) % 3;
    for (int cell = 0; cell < counts[u] * counts[v]; ++cell) {
      const auto first = static_cast<std::uint32_t>(mesh.positions.size());
      for (const auto& [du, dv] : {std::pair(0, 0), {1, 0}, {1, 1}, {0, 1}}) {
        Eigen::Array3i corner;
        corner[axis] = side % 2 * counts[axis];
        corner[u] = cell % counts[u] + du;
        corner[v] = cell / counts[u] + dv;
        mesh.positions.emplace_back((2 * corner - Eigen::Array3i(across, 0, across)).cast<float>() /
                                    static_cast<float>(2 * along));
      }
      mesh.triangles.push_back({first, first + 1, first + 2});
      mesh.triangles.push_back({first, first + 2, first + 3});
    }
  }
  weld_vertices(mesh);
  Model model;
  model.positions = std::move(mesh.positions);
  model.triangles = std::move(mesh.triangles);
  return model;
}

/// Twisted about its length, and then bent along an arc toward +x, each by so many radians from end
/// to end.
inline std::vector<Eigen::Vector3f> twisted_and_bent(std::vector<Eigen::Vector3f> points,
                                                     float twist, float bend) {
  for (Eigen::Vector3f& point : points) {
    point = Eigen::AngleAxisf(twist * point.y(), Eigen::Vector3f::UnitY()) * point;
    if (bend == 0) continue;
    const float radius = 1 / bend - point.x();
    point = {1 / bend - radius * std::cos(bend * point.y()), radius * std::sin(bend * point.y()),
             point.z()};
  }
  return points;
}

inline Mesh bare_mesh_of(const Model& model) {
  Mesh mesh;
  mesh.positions = model.positions;
  mesh.triangles = model.triangles;
  return mesh;
}

/// The farthest that a point is from its fellow.
inline float farthest_apart(std::span<const Eigen::Vector3f> a,
                            std::span<const Eigen::Vector3f> b) {
  float farthest = a.size() == b.size() ? 0 : std::numeric_limits<float>::infinity();
  for (std::size_t v = 0; v < std::min(a.size(), b.size()); ++v)
    farthest = std::max(farthest, (a[v] - b[v]).norm());
  return farthest;
}

}  // namespace telemesh
