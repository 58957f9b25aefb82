#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "telemesh/core/executor.h"
#include "telemesh/geometry/signs.h"

namespace telemesh {

/// A closed surface as a grid, its signs and its edge crossings. No node on the grid's border is
/// inside.
struct Surface {
  /// Crossings stay this share of an edge away from its ends, so that no two vertices coincide and
  /// a reader that welds by position still gets a manifold.
  static constexpr float kCornerMargin = 0.02F;

  Signs signs;
  /// For each edge whose ends differ in sign, the share of the way from its lower end. Edges are
  /// ordered by the row of their lower end, then by axis (x, y, z), then along the row.
  std::vector<float> crossings;

  [[nodiscard]] const Grid& grid() const { return signs.grid(); }

  /// Leaves no grid at all, and keeps the memory.
  void clear() {
    signs.reset({});
    crossings.clear();
  }
};

/// The crossed edges along `axis` whose lower ends are in one word of row (y, z). The row must not
/// be in the last plane along y or z.
inline std::uint64_t crossed_edges(const Signs& signs, int y, int z, int axis, int word) {
  const std::uint64_t* row = signs.row(y, z);
  if (axis == 0) return row[word] ^ signs.next_along_x(row, word);
  return row[word] ^ (axis == 1 ? signs.row(y + 1, z) : signs.row(y, z + 1))[word];
}

/// Calls `visit(edges, word, z, axis)` with the crossed_edges() of plane `y`, in the order of
/// Surface::crossings. Words without any may be left out.
template <typename Visit>
void for_each_word_of_crossed_edges(const Signs& signs, int y, Visit visit) {
  if (y + 1 >= signs.grid().size.y()) return;
  const Signs::Rows rows = signs.rows_near_inside(y);
  for (int z = rows.begin; z < rows.end; ++z) {
#pragma GCC unroll 3
    for (int axis = 0; axis < 3; ++axis) {
      for (int word = 0; word < signs.words_per_row(); ++word) {
        visit(crossed_edges(signs, y, z, axis, word), word, z, axis);
      }
    }
  }
}

/// Calls `visit(x, z, axis)` for each crossed edge whose lower end is in plane `y`, in the order of
/// Surface::crossings.
template <typename Visit>
void for_each_crossed_edge(const Signs& signs, int y, Visit visit) {
  for_each_word_of_crossed_edges(signs, y, [&](std::uint64_t edges, int word, int z, int axis) {
    for_each_bit(edges, [&](int bit) { visit(64 * word + bit, z, axis); });
  });
}

/// The index of the first crossing of each plane, and after them the number of crossings.
void count_crossings(const Signs& signs, Executor& executor, std::vector<std::uint32_t>& starts);

/// Finds the crossings of a field's zero level. Keeps its memory from one frame to the next.
class CrossingFinder {
 public:
  /// Fills `surface.crossings` for its signs by linear interpolation of `field - level`. An edge on
  /// which the field does not change sign, as at the border, is crossed in its middle.
  void find(std::span<const float> field, float level, Executor& executor, Surface& surface);

 private:
  std::vector<std::uint32_t> starts_;
};

/// The surface around the nodes at which `field` is above `level`.
Surface extract_surface(const Grid& grid, std::span<const float> field, float level = 0);

}  // namespace telemesh
