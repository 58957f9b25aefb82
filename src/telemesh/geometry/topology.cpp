#include "telemesh/geometry/topology.h"

#include <algorithm>
#include <numeric>

#include "telemesh/core/disjoint_sets.h"

namespace telemesh {
namespace {

int corner_of(const Triangle& triangle, std::uint32_t vertex) {
  return static_cast<int>(std::ranges::find(triangle, vertex) - triangle.begin());
}

bool is_pinched(const Mesh& mesh, const VertexTriangles& incidence, std::uint32_t vertex) {
  const std::span<const std::uint32_t> fan = incidence.around(vertex);
  std::uint32_t triangle = fan[0];
  for (std::size_t steps = 1; steps < fan.size(); ++steps) {
    triangle =
        triangle_across(mesh, incidence, triangle, corner_of(mesh.triangles[triangle], vertex));
    if (triangle == kNoTriangle) return false;
    if (triangle == fan[0]) return true;
  }
  return false;
}

}  // namespace

void VertexTriangles::assign(const Mesh& mesh) {
  // Counts go two places up, so that filling leaves each start where it belongs.
  assign_reused(starts_, mesh.positions.size() + 2, 0U);
  for (const Triangle& triangle : mesh.triangles) {
    for (const std::uint32_t v : triangle) ++starts_[v + 2];
  }
  std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
  resize_reused(triangles_, 3 * mesh.triangles.size());
  for (std::uint32_t t = 0; t < mesh.triangles.size(); ++t) {
    for (const std::uint32_t v : mesh.triangles[t]) triangles_[starts_[v + 1]++] = t;
  }
}

std::uint32_t triangle_across(const Mesh& mesh, const VertexTriangles& incidence,
                              std::uint32_t triangle, int corner) {
  const std::uint32_t from = mesh.triangles[triangle][corner];
  const std::uint32_t to = mesh.triangles[triangle][(corner + 1) % 3];
  const auto has_edge = [](const Triangle& t, std::uint32_t a, std::uint32_t b) {
    return static_cast<int>(t[0] == a && t[1] == b) + static_cast<int>(t[1] == a && t[2] == b) +
           static_cast<int>(t[2] == a && t[0] == b);
  };
  std::uint32_t twin = kNoTriangle;
  int along = 0;
  int against = 0;
  // The edge's triangles are around both its ends, and the tip of a cone has all the cone's.
  constexpr std::size_t kUsualFan = 32;
  std::span<const std::uint32_t> fan = incidence.around(from);
  if (fan.size() > kUsualFan && incidence.around(to).size() < fan.size())
    fan = incidence.around(to);
  for (const std::uint32_t other : fan) {
    if (along > 1 || against > 1) break;
    along += has_edge(mesh.triangles[other], from, to);
    if (has_edge(mesh.triangles[other], to, from) > 0) {
      twin = other;
      ++against;
    }
  }
  return along == 1 && against == 1 ? twin : kNoTriangle;
}

Topology analyze_topology(const Mesh& mesh) {
  VertexTriangles incidence;
  incidence.assign(mesh);
  Topology topology;
  DisjointSets pieces(mesh.positions.size());
  for (std::uint32_t t = 0; t < mesh.triangles.size(); ++t) {
    for (int corner = 0; corner < 3; ++corner) {
      if (triangle_across(mesh, incidence, t, corner) == kNoTriangle) ++topology.unpaired_edges;
      pieces.join(mesh.triangles[t][0], mesh.triangles[t][corner]);
    }
  }
  std::int64_t used_vertices = 0;
  for (std::uint32_t v = 0; v < mesh.positions.size(); ++v) {
    if (incidence.around(v).empty()) continue;
    ++used_vertices;
    if (pieces.find(v) == v) ++topology.components;
    if (is_pinched(mesh, incidence, v)) ++topology.pinched_vertices;
  }
  const std::int64_t euler = used_vertices - static_cast<std::int64_t>(mesh.triangles.size() / 2);
  topology.genus = static_cast<int>(static_cast<std::int64_t>(topology.components) - euler / 2);
  return topology;
}

}  // namespace telemesh
