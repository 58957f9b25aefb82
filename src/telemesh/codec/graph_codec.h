#pragma once

#include <string>
#include <vector>

#include "telemesh/animation/floor_move.h"
#include "telemesh/core/result.h"

namespace telemesh {

/// Stored frames that play in a row, from one node of a motion graph to another.
struct Stretch {
  std::uint32_t from_node = 0;
  std::uint32_t to_node = 0;
  std::uint32_t first_frame = 0;
  std::uint32_t frame_count = 0;
  /// Those in which it begins and ends.
  std::uint8_t from_clip = 0;
  std::uint8_t to_clip = 0;
  /// Whether it has a cut, and how well that matched.
  bool has_cut = false;
  float distance_m = 0;
  /// Where those that follow it stand.
  FloorMove own_from_next = {};

  bool operator==(const Stretch&) const = default;
};

/// How a performer's frames can be played without end (Kovar et al. 2002). A stretch leaves every
/// node that one arrives at. A walk begins with the first.
struct MotionGraph {
  static constexpr std::size_t kMostStretches = 1 << 16;

  double frame_time_s = 1.0 / 30;
  std::vector<std::string> clips = {};
  std::vector<Stretch> stretches = {};

  /// How many stored frames it needs.
  [[nodiscard]] std::size_t frame_count() const;

  bool operator==(const MotionGraph&) const = default;
};

/// The payload of the graph track (docs/bitstreams.md).
std::string write_graph(const MotionGraph& graph);

/// Refuses a graph with a dead end. Safe on untrusted bytes.
Result<MotionGraph> read_graph(std::string_view payload);

}  // namespace telemesh
