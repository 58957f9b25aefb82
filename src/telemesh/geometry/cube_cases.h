#pragma once

#include <array>
#include <cstdint>

namespace telemesh {

/// Corner c of a cell is at (c & 1, (c >> 1) & 1, c >> 2). Edge e runs along axis e / 4; the two
/// bits of e % 4 give its place on the other two axes, in the order x, y, z.
constexpr int cube_edge_lower_corner(int edge) {
  const int axis = edge / 4;
  const int place = edge % 4;
  const int below = place & ((1 << axis) - 1);
  return below | ((place - below) << 1);
}

/// The triangles in one cell, as triples of its edges.
struct CubeCase {
  std::uint8_t triangle_count = 0;
  std::array<std::array<std::uint8_t, 3>, 5> triangles{};
};

/// The marching-cubes table, indexed by a bit for each inside corner.
///
/// It is generated from two rules, which make neighbouring cells fit into an oriented manifold
/// from their signs alone. On a face whose diagonals disagree, the inside corners are kept apart.
/// No triangle has an edge in a face other than those that the first rule puts there.
const std::array<CubeCase, 256>& cube_cases();

}  // namespace telemesh
