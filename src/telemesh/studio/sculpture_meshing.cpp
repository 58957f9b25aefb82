#include "telemesh/studio/sculpture_meshing.h"

#include <algorithm>
#include <array>
#include <cstdint>
#include <unordered_map>
#include <utility>
#include <vector>

#include "telemesh/geometry/marching_cubes.h"
#include "telemesh/geometry/surface.h"

namespace telemesh {
namespace {

constexpr int kRefinements = 2;
// In levels of 255.
constexpr float kPaintTolerance = 12;

/// Fills a cube of nodes with the negated distance. A cube that is far from the surface gets the
/// value at its centre, and any other is split in eight.
void sample_cube(const Sculpture& sculpture, const Grid& grid, const Eigen::Vector3i& first,
                 int side, std::vector<float>& field) {
  const Eigen::Vector3i last = (first.array() + side).min(grid.size.array());
  if ((last.array() <= first.array()).any()) return;
  const float half_side = static_cast<float>(side - 1) / 2;
  const float distance = sculpture.distance(
      sculpture.world_from_lattice(grid.position(first.cast<float>().array() + half_side)));
  if (side > 1 && std::abs(distance) < (1.5F * half_side + 0.5F) * grid.voxel_size_m.norm()) {
    for (int i = 0; i < 8; ++i) {
      const Eigen::Vector3i corner(i % 2, i / 2 % 2, i / 4);
      sample_cube(sculpture, grid, first + side / 2 * corner, side / 2, field);
    }
    return;
  }
  for (int y = first.y(); y < last.y(); ++y) {
    for (int z = first.z(); z < last.z(); ++z) {
      std::fill_n(&field[grid.index(first.x(), y, z)], last.x() - first.x(), -distance);
    }
  }
}

Mesh march(const Sculpture& sculpture, const Grid& grid) {
  constexpr int kSide = 8;
  std::vector<float> field(grid.node_count());
  for (int y = 0; y < grid.size.y(); y += kSide) {
    for (int z = 0; z < grid.size.z(); z += kSide) {
      for (int x = 0; x < grid.size.x(); x += kSide) {
        sample_cube(sculpture, grid, {x, y, z}, kSide, field);
      }
    }
  }
  Mesh mesh = triangulate(extract_surface(grid, field));
  for (Eigen::Vector3f& position : mesh.positions) {
    position = sculpture.world_from_lattice(position);
  }
  return mesh;
}

/// One step along `normal` towards the surface, of at most `limit_m`.
Eigen::Vector3f settle(const Sculpture& sculpture, const Eigen::Vector3f& point,
                       const Eigen::Vector3f& normal, float limit_m) {
  return point - std::clamp(sculpture.distance(point), -limit_m, limit_m) * normal;
}

/// Evens out the slivers of marching cubes, which would shade badly.
void relax(const Sculpture& sculpture, Mesh& mesh) {
  const std::vector<Eigen::Vector3f> normals = vertex_normals(mesh);
  std::vector<Eigen::Vector4f> sums(mesh.positions.size(), Eigen::Vector4f::Zero());
  for (const Triangle& t : mesh.triangles) {
    const Eigen::Vector3f center = interpolate(mesh.positions, t, Eigen::Vector3f::Ones() / 3);
    for (const std::uint32_t v : t) sums[v] += center.homogeneous();
  }
  for (std::size_t v = 0; v < sums.size(); ++v) {
    const Eigen::Vector3f center = sums[v].hnormalized();
    mesh.positions[v] = settle(sculpture, center, normals[v], (center - mesh.positions[v]).norm());
  }
}

/// Splits a triangle at the middles of up to three edges. `middles[i]` is on the edge that leaves
/// corner i, and is 0 where that edge stays whole.
void split_triangle(Triangle t, Triangle middles, std::vector<Triangle>& pieces) {
  const auto whole_edges = std::ranges::count(middles, 0U);
  if (whole_edges == 3) {
    pieces.push_back(t);
    return;
  }
  while (whole_edges > 0 && (middles[0] == 0 || middles[2] != 0)) {
    std::ranges::rotate(t, t.begin() + 1);
    std::ranges::rotate(middles, middles.begin() + 1);
  }
  const auto [a, b, c] = t;
  const auto [ab, bc, ca] = middles;
  if (whole_edges == 2) {
    pieces.insert(pieces.end(), {{a, ab, c}, {ab, b, c}});
  } else if (whole_edges == 1) {
    pieces.insert(pieces.end(), {{a, ab, c}, {ab, b, bc}, {ab, bc, c}});
  } else {
    pieces.insert(pieces.end(), {{a, ab, ca}, {ab, b, bc}, {ca, bc, c}, {ab, bc, ca}});
  }
}

/// Halves each edge along which interpolated colour would be wrong.
void refine(const Sculpture& sculpture, Mesh& mesh, std::vector<Paint>& paints) {
  const std::vector<Eigen::Vector3f> normals = vertex_normals(mesh);
  const auto edge_key = [](std::uint32_t a, std::uint32_t b) {
    return std::uint64_t{std::min(a, b)} << 32 | std::max(a, b);
  };
  std::unordered_map<std::uint64_t, std::uint32_t> middle_of_edge;
  std::vector<bool> has_split_edge(mesh.positions.size());
  for (const Triangle& t : mesh.triangles) {
    for (std::size_t i = 0; i < 3; ++i) {
      const std::uint32_t a = t[i];
      const std::uint32_t b = t[(i + 1) % 3];
      if (a > b) continue;
      const bool same_region = paints[a].region == paints[b].region;
      if (same_region && (paints[a].color - paints[b].color).norm() < kPaintTolerance) continue;
      const Eigen::Vector3f middle =
          settle(sculpture, (mesh.positions[a] + mesh.positions[b]) / 2,
                 (normals[a] + normals[b]) / 2, (mesh.positions[a] - mesh.positions[b]).norm() / 8);
      const Paint paint = sculpture.paint(middle);
      const Eigen::Vector3f error = paint.color - (paints[a].color + paints[b].color) / 2;
      if (same_region && error.norm() < kPaintTolerance) continue;
      middle_of_edge[edge_key(a, b)] = static_cast<std::uint32_t>(mesh.positions.size());
      has_split_edge[a] = has_split_edge[b] = true;
      mesh.positions.push_back(middle);
      paints.push_back(paint);
    }
  }
  const auto middle_of = [&](std::uint32_t a, std::uint32_t b) {
    if (!has_split_edge[a] || !has_split_edge[b]) return 0U;
    const auto found = middle_of_edge.find(edge_key(a, b));
    return found == middle_of_edge.end() ? 0U : found->second;
  };
  std::vector<Triangle> pieces;
  for (const Triangle& t : mesh.triangles) {
    split_triangle(t, {middle_of(t[0], t[1]), middle_of(t[1], t[2]), middle_of(t[2], t[0])},
                   pieces);
  }
  mesh.triangles = std::move(pieces);
}

/// From 0 to 1: how much of the way out along the normal is closer to other parts of the shape.
float enclosure(const Sculpture& sculpture, const Eigen::Vector3f& point,
                const Eigen::Vector3f& normal) {
  float sum = 0;
  for (const float reach_m : {0.008F, 0.03F}) {
    sum += std::clamp(1 - sculpture.distance(point + reach_m * normal) / reach_m, 0.0F, 1.0F);
  }
  return sum / 2;
}

}  // namespace

Mesh mesh_sculpture(const Sculpture& sculpture, const Grid& grid) {
  Mesh mesh = march(sculpture, grid);
  for (int pass = 0; pass < 2; ++pass) relax(sculpture, mesh);

  std::vector<Paint> paints(mesh.positions.size());
  std::ranges::transform(mesh.positions, paints.begin(), sculpture.paint);
  for (int pass = 0; pass < kRefinements; ++pass) refine(sculpture, mesh, paints);

  const std::vector<Eigen::Vector3f> normals = vertex_normals(mesh);
  // Light that bounces around a hollow comes out warmer.
  const Eigen::Array3f absorbed(0.42F, 0.5F, 0.52F);
  mesh.colors.resize(paints.size());
  for (std::size_t v = 0; v < paints.size(); ++v) {
    const float share = enclosure(sculpture, mesh.positions[v], normals[v]);
    mesh.colors[v] = to_rgb(paints[v].color.array() * (1 - share * absorbed));
  }
  return mesh;
}

}  // namespace telemesh
