#pragma once

#include <bit>
#include <cstdint>
#include <span>
#include <vector>

#include "telemesh/core/buffers.h"
#include "telemesh/geometry/grid.h"

namespace telemesh {

/// One bit for each node of a grid: set inside the surface. Each row along x starts a new word,
/// with x = 0 in its lowest bit.
class Signs {
 public:
  /// Everything outside. Keeps the memory.
  void reset(const Grid& grid) {
    grid_ = grid;
    words_per_row_ = (grid.size.x() + 63) / 64;
    assign_reused(words_, grid.row_count() * static_cast<std::size_t>(words_per_row_),
                  std::uint64_t{0});
  }

  [[nodiscard]] const Grid& grid() const { return grid_; }
  [[nodiscard]] int words_per_row() const { return words_per_row_; }

  std::uint64_t* row(int y, int z) { return &words_[word_index(y, z)]; }
  [[nodiscard]] const std::uint64_t* row(int y, int z) const { return &words_[word_index(y, z)]; }
  [[nodiscard]] std::span<const std::uint64_t> words() const { return words_; }
  [[nodiscard]] std::size_t word_index(int y, int z) const {
    return grid_.row(y, z) * static_cast<std::size_t>(words_per_row_);
  }

  [[nodiscard]] bool inside(int x, int y, int z) const {
    return ((row(y, z)[x / 64] >> (x % 64)) & 1) != 0;
  }

  void set(int x, int y, int z, bool is_inside) {
    std::uint64_t& word = row(y, z)[x / 64];
    word = (word & ~(std::uint64_t{1} << (x % 64))) |
           (static_cast<std::uint64_t>(is_inside) << (x % 64));
  }

  /// Word `word` of a row, as seen from one node further along x.
  [[nodiscard]] std::uint64_t next_along_x(const std::uint64_t* words, int word) const {
    return (words[word] >> 1) | (word + 1 < words_per_row_ ? words[word + 1] << 63 : 0);
  }

  /// The rows z from `begin` to before `end` of one plane.
  struct Rows {
    int begin = 0;
    int end = 0;
  };

  /// The rows of plane `y` outside of which no cell between it and the next plane has a corner
  /// inside. `y` must not be the last plane.
  [[nodiscard]] Rows rows_near_inside(int y) const;

  /// Puts the nodes on the grid's six faces outside, which closes any surface.
  void clear_border();

 private:
  Grid grid_;
  int words_per_row_ = 0;
  std::vector<std::uint64_t> words_;
};

/// Calls `visit(bit)` for each set bit, lowest first.
template <typename Visit>
void for_each_bit(std::uint64_t word, Visit visit) {
  for (; word != 0; word &= word - 1) visit(std::countr_zero(word));
}

}  // namespace telemesh
