#pragma once

#include <cstdint>
#include <vector>

#include "telemesh/core/disjoint_sets.h"
#include "telemesh/geometry/signs.h"

namespace telemesh {

/// Removes the small pieces of a solid, and fills its cavities, on the signs. Pieces are connected
/// as marching cubes connects them. Keeps its memory from one frame to the next.
class CrumbSweeper {
 public:
  /// A piece goes if it is smaller than both `smallest_volume_m3` and a twentieth of the largest.
  /// The border of `signs` must be outside.
  void sweep(Signs& signs, double smallest_volume_m3);

 private:
  /// Nodes [begin, end) of a row. Runs alternate, and each row starts and ends outside.
  struct Run {
    int begin;
    int end;
  };
  void find_runs(const Signs& signs);
  void join_rows(std::size_t row, std::size_t neighbour);
  void find_pieces(const Signs& signs);
  /// Flips the small inside pieces, or else all enclosed outside ones. Says whether there were any.
  bool flip_pieces(Signs& signs, bool inside, double smallest_volume_m3);

  std::vector<Run> runs_;
  std::vector<std::uint32_t> first_run_of_row_;
  std::vector<std::uint32_t> nodes_in_piece_;
  DisjointSets pieces_;
};

}  // namespace telemesh
