#include "telemesh/geometry/crumbs.h"

#include <algorithm>

namespace telemesh {

void CrumbSweeper::find_runs(const Signs& signs) {
  const Grid& grid = signs.grid();
  runs_.clear();
  runs_.reserve(4 * grid.row_count());
  // Run 0 stands for all space outside. A row with nothing inside has no runs of its own.
  runs_.push_back({0, grid.size.x()});
  resize_reused(first_run_of_row_, grid.row_count() + 1);
  for (int y = 0; y < grid.size.y(); ++y) {
    for (int z = 0; z < grid.size.z(); ++z) {
      first_run_of_row_[grid.row(y, z)] = static_cast<std::uint32_t>(runs_.size());
      const std::uint64_t* row = signs.row(y, z);
      int begin = 0;
      for (int word = 0; word < signs.words_per_row(); ++word) {
        for_each_bit(row[word] ^ signs.next_along_x(row, word), [&](int bit) {
          runs_.push_back({begin, 64 * word + bit + 1});
          begin = runs_.back().end;
        });
      }
      if (begin > 0) runs_.push_back({begin, grid.size.x()});
    }
  }
  first_run_of_row_.back() = static_cast<std::uint32_t>(runs_.size());
}

void CrumbSweeper::join_rows(std::size_t row, std::size_t neighbour) {
  const std::uint32_t first_a = first_run_of_row_[row];
  const std::uint32_t first_b = first_run_of_row_[neighbour];
  const std::uint32_t end_a = first_run_of_row_[row + 1];
  const std::uint32_t end_b = first_run_of_row_[neighbour + 1];
  if (first_a == end_a || first_b == end_b) {
    for (std::uint32_t a = first_a; a < end_a; a += 2) pieces_.join(0, a);
    for (std::uint32_t b = first_b; b < end_b; b += 2) pieces_.join(0, b);
    return;
  }
  for (std::uint32_t a = first_a, b = first_b; a < end_a && b < end_b;) {
    if ((a - first_a) % 2 == (b - first_b) % 2) pieces_.join(a, b);
    const int end = std::min(runs_[a].end, runs_[b].end);
    if (runs_[a].end == end) ++a;
    if (runs_[b].end == end) ++b;
  }
}

void CrumbSweeper::sweep(Signs& signs, double smallest_volume_m3) {
  find_pieces(signs);
  // Cavities go first: filling one inside a crumb that was just removed would make a new crumb.
  if (flip_pieces(signs, false, 0)) find_pieces(signs);
  flip_pieces(signs, true, smallest_volume_m3);
}

void CrumbSweeper::find_pieces(const Signs& signs) {
  const Grid& grid = signs.grid();
  find_runs(signs);
  pieces_.reset(runs_.size());
  for (int y = 1; y < grid.size.y(); ++y) {
    for (int z = 1; z < grid.size.z(); ++z) {
      join_rows(grid.row(y, z), grid.row(y, z - 1));
      join_rows(grid.row(y, z), grid.row(y - 1, z));
    }
  }
}

bool CrumbSweeper::flip_pieces(Signs& signs, bool inside, double smallest_volume_m3) {
  const Grid& grid = signs.grid();
  const auto for_each_run = [&](auto visit) {
    for (std::size_t row = 0; row < grid.row_count(); ++row) {
      const std::uint32_t first = first_run_of_row_[row] + (inside ? 1 : 2);
      for (std::uint32_t run = first; run + 1 < first_run_of_row_[row + 1]; run += 2) {
        visit(static_cast<int>(row), runs_[run], pieces_.find(run));
      }
    }
  };
  double fewest_nodes = 0;
  if (inside) {
    assign_reused(nodes_in_piece_, runs_.size(), 0U);
    for_each_run([&](int, const Run& run, std::uint32_t piece) {
      nodes_in_piece_[piece] += run.end - run.begin;
    });
    fewest_nodes = std::min(smallest_volume_m3 / grid.voxel_size_m.prod(),
                            std::ranges::max(nodes_in_piece_) / 20.0);
  }
  bool flipped = false;
  for_each_run([&](int row, const Run& run, std::uint32_t piece) {
    if (inside ? nodes_in_piece_[piece] >= fewest_nodes : piece == 0) return;
    for (int x = run.begin; x < run.end; ++x) {
      signs.set(x, row / grid.size.z(), row % grid.size.z(), !inside);
    }
    flipped = true;
  });
  return flipped;
}

}  // namespace telemesh
