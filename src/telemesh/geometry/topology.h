#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "telemesh/geometry/mesh.h"

namespace telemesh {

inline constexpr std::uint32_t kNoTriangle = 0xFFFFFFFF;

/// The triangles around each vertex.
class VertexTriangles {
 public:
  /// Keeps the memory of an earlier mesh.
  void assign(const Mesh& mesh);

  [[nodiscard]] std::span<const std::uint32_t> around(std::uint32_t vertex) const {
    return std::span(triangles_).subspan(starts_[vertex], starts_[vertex + 1] - starts_[vertex]);
  }

 private:
  std::vector<std::uint32_t> starts_;
  std::vector<std::uint32_t> triangles_;
};

/// The triangle beyond the edge that leaves `corner` of `triangle`, or kNoTriangle unless that edge
/// has exactly one opposite twin.
std::uint32_t triangle_across(const Mesh& mesh, const VertexTriangles& incidence,
                              std::uint32_t triangle, int corner);

struct Topology {
  /// Directed edges without exactly one opposite twin.
  std::size_t unpaired_edges = 0;
  /// Vertices whose triangles form more than one closed fan.
  std::size_t pinched_vertices = 0;
  std::size_t components = 0;
  /// Handles, summed over the components. It means something only for a closed manifold.
  int genus = 0;

  [[nodiscard]] bool is_closed_manifold() const {
    return unpaired_edges == 0 && pinched_vertices == 0;
  }
};

/// Vertices that no triangle uses are ignored.
Topology analyze_topology(const Mesh& mesh);

}  // namespace telemesh
