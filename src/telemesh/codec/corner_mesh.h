#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <vector>

#include "telemesh/geometry/mesh.h"

namespace telemesh {

/// Stands for a vertex or a corner that is not there.
inline constexpr std::uint32_t kNoIndex = 0xFFFFFFFF;

/// Corner k of triangle t is 4 t + k.
inline std::uint32_t corner_of(std::size_t triangle, std::uint32_t k) {
  return static_cast<std::uint32_t>(4 * triangle) + k;
}
inline std::uint32_t next_corner(std::uint32_t corner) {
  return corner % 4 == 2 ? corner - 2 : corner + 1;
}
inline std::uint32_t previous_corner(std::uint32_t corner) {
  return corner % 4 == 0 ? corner + 2 : corner - 1;
}
inline std::uint32_t at_corner(const std::vector<Triangle>& triangles, std::uint32_t corner) {
  return triangles[corner / 4][corner % 4];
}

/// Triangles as both ends of a codec have them: vertices are numbered in the order of first use.
struct CornerMesh {
  std::vector<Triangle> triangles;
  /// For each corner, the one that faces it across its edge, where that is known.
  std::vector<Triangle> opposites;
  /// The first corner of each vertex that is in use. Others may follow them.
  std::vector<std::uint32_t> first_corners;

  [[nodiscard]] std::uint32_t vertex(std::uint32_t corner) const {
    return at_corner(triangles, corner);
  }
  [[nodiscard]] std::uint32_t opposite(std::uint32_t corner) const {
    return at_corner(opposites, corner);
  }
};

/// A CornerMesh with where it came from.
struct TracedMesh {
  CornerMesh mesh;
  /// For each vertex, which of the input it is.
  std::vector<std::uint32_t> vertex_sources;
  /// For each triangle, which corner of the input its first corner is.
  std::vector<std::uint32_t> corner_sources;
};

/// Builds a CornerMesh a triangle at a time. A vertex remembers only its two newest open edges each
/// way, so any soup takes linear time, and an edge that is forgotten only costs bits.
class CornerMeshBuilder {
 public:
  /// The edges at a vertex that have a triangle on one side, the newest first.
  struct OpenEdges {
    std::array<std::uint32_t, 2> from = {kNoIndex, kNoIndex};
    /// The corners that face the edges of `from`.
    std::array<std::uint32_t, 2> corners = {kNoIndex, kNoIndex};
    std::array<std::uint32_t, 2> to = {kNoIndex, kNoIndex};
    std::uint32_t triangles = 0;
  };

  /// No more than these may be added.
  CornerMeshBuilder(std::size_t vertices, std::size_t triangles)
      : mesh_{std::vector<Triangle>(triangles), std::vector<Triangle>(triangles),
              std::vector<std::uint32_t>(vertices)},
        edges_(vertices) {}

  [[nodiscard]] std::uint32_t vertices() const { return vertices_; }
  [[nodiscard]] std::size_t triangles() const { return triangles_; }
  [[nodiscard]] const OpenEdges& at(std::uint32_t vertex) const { return edges_[vertex]; }

  /// A vertex that corner `k` of the next triangle will have.
  std::uint32_t add_vertex(std::uint32_t k) {
    mesh_.first_corners[vertices_] = corner_of(triangles_, k);
    return vertices_++;
  }

  [[gnu::always_inline]] void add_triangle(std::uint32_t a, std::uint32_t b, std::uint32_t c) {
    const std::uint32_t first = corner_of(triangles_, 0);
    mesh_.triangles[triangles_] = {a, b, c};
    Triangle& facing = mesh_.opposites[triangles_++];
    facing[2] = join(a, b, first + 2);
    facing[1] = join(c, a, first + 1);
    facing[0] = join(b, c, first);
    ++edges_[a].triangles;
    ++edges_[b].triangles;
    ++edges_[c].triangles;
  }

  /// Forgets the open edge from one vertex to another.
  [[gnu::always_inline]] void forget(std::uint32_t from, std::uint32_t to) {
    OpenEdges& end = edges_[to];
    if (end.from[0] == from) {
      end.from = {end.from[1], kNoIndex};
      end.corners[0] = end.corners[1];
    } else if (end.from[1] == from) {
      end.from[1] = kNoIndex;
    }
    std::array<std::uint32_t, 2>& targets = edges_[from].to;
    if (targets[0] == to) {
      targets = {targets[1], kNoIndex};
    } else if (targets[1] == to) {
      targets[1] = kNoIndex;
    }
  }

  CornerMesh finish() {
    mesh_.first_corners.resize(vertices_);
    return std::move(mesh_);
  }

 private:
  /// Gives the corner that faces `corner`, if the edge is open the other way.
  [[gnu::always_inline]] std::uint32_t join(std::uint32_t from, std::uint32_t to,
                                            std::uint32_t corner) {
    if (from == to) return kNoIndex;
    OpenEdges& start = edges_[from];
    if (start.from[0] == to || start.from[1] == to) {
      const std::uint32_t facing = start.corners[start.from[0] == to ? 0 : 1];
      mesh_.opposites[facing / 4][facing % 4] = corner;
      forget(to, from);
      return facing;
    }
    OpenEdges& end = edges_[to];
    start.to = {to, start.to[0]};
    end.from = {from, end.from[0]};
    end.corners = {corner, end.corners[0]};
    return kNoIndex;
  }

  CornerMesh mesh_;
  std::vector<OpenEdges> edges_;
  std::uint32_t vertices_ = 0;
  std::size_t triangles_ = 0;
};

}  // namespace telemesh
