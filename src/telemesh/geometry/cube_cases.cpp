#include "telemesh/geometry/cube_cases.h"

#include <bit>
#include <utility>
#include <vector>

namespace telemesh {
namespace {

constexpr int kForbidden = 1 << 20;

int edge_between(int corner_a, int corner_b) {
  int edge = 4 * std::countr_zero(static_cast<unsigned>(corner_a ^ corner_b));
  while (cube_edge_lower_corner(edge) != (corner_a & corner_b)) ++edge;
  return edge;
}

/// An edge's midpoint along `axis`, in half cells.
int midpoint(int edge, int axis) {
  return axis == edge / 4 ? 1 : 2 * ((cube_edge_lower_corner(edge) >> axis) & 1);
}

/// The squared length of a chord between two edges. Integers keep the table the same everywhere.
int chord_cost(int edge_a, int edge_b) {
  int cost = 0;
  for (int axis = 0; axis < 3; ++axis) {
    const int a = midpoint(edge_a, axis);
    const int b = midpoint(edge_b, axis);
    if (a == b && a != 1) return kForbidden;
    cost += (a - b) * (a - b);
  }
  return cost;
}

/// For each crossed edge, the next one along the surface's outline on the cell's faces; else -1.
std::array<int, 12> trace_faces(int inside_corners) {
  const auto inside = [&](int corner) { return ((inside_corners >> corner) & 1) != 0; };
  std::array<int, 12> next{};
  next.fill(-1);
  for (int face = 0; face < 6; ++face) {
    const int axis = face / 2;
    const int side = face % 2;
    const int u = 1 << ((axis + 2 - side) % 3);
    const int v = 1 << ((axis + 1 + side) % 3);
    const int base = side << axis;
    // Counter-clockwise, seen from outside the cell.
    const std::array<int, 4> ring = {base, base | u, base | u | v, base | v};
    for (int i = 0; i < 4; ++i) {
      if (inside(ring[i]) || !inside(ring[(i + 1) % 4])) continue;
      int last = i + 1;
      while (inside(ring[(last + 1) % 4])) ++last;
      next[edge_between(ring[i], ring[(i + 1) % 4])] =
          edge_between(ring[last % 4], ring[(last + 1) % 4]);
    }
  }
  return next;
}

/// Fills a loop with the triangles whose chords are shortest, by dynamic programming.
void triangulate_loop(const std::vector<int>& loop, CubeCase& cube_case) {
  const auto size = static_cast<int>(loop.size());
  std::array<std::array<int, 12>, 12> cost{};
  std::array<std::array<int, 12>, 12> apex{};
  for (int span = 2; span < size; ++span) {
    for (int from = 0; from + span < size; ++from) {
      const int to = from + span;
      int best = from + 1;
      for (int k = best + 1; k < to; ++k) {
        if (cost[from][k] + cost[k][to] < cost[from][best] + cost[best][to]) best = k;
      }
      apex[from][to] = best;
      cost[from][to] = cost[from][best] + cost[best][to] + chord_cost(loop[from], loop[to]);
    }
  }
  std::vector<std::array<int, 2>> chords = {{0, size - 1}};
  while (!chords.empty()) {
    const auto [from, to] = chords.back();
    chords.pop_back();
    if (to - from < 2) continue;
    const int k = apex[from][to];
    cube_case.triangles[cube_case.triangle_count++] = {static_cast<std::uint8_t>(loop[from]),
                                                       static_cast<std::uint8_t>(loop[k]),
                                                       static_cast<std::uint8_t>(loop[to])};
    chords.push_back({from, k});
    chords.push_back({k, to});
  }
}

std::array<CubeCase, 256> generate_cube_cases() {
  std::array<CubeCase, 256> cases{};
  for (int inside_corners = 0; inside_corners < 256; ++inside_corners) {
    std::array<int, 12> next = trace_faces(inside_corners);
    for (int start = 0; start < 12; ++start) {
      std::vector<int> loop;
      for (int edge = start; next[edge] >= 0; edge = std::exchange(next[edge], -1)) {
        loop.push_back(edge);
      }
      if (!loop.empty()) triangulate_loop(loop, cases[inside_corners]);
    }
  }
  return cases;
}

}  // namespace

const std::array<CubeCase, 256>& cube_cases() {
  static const std::array<CubeCase, 256> cases = generate_cube_cases();
  return cases;
}

}  // namespace telemesh
