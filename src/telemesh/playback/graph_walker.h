#pragma once

#include <optional>
#include <vector>

#include "telemesh/codec/graph_codec.h"
#include "telemesh/core/random.h"

namespace telemesh {

/// One of a graph's stored frames, and where a walk plays it.
struct WalkedFrame {
  std::size_t frame = 0;
  std::size_t stretch = 0;
  FloorMove world_from_frame = {};
};

/// Walks a motion graph without end. Left alone, it heads for what it has not shown for longest.
class GraphWalker {
 public:
  /// The graph must be one that read_graph() accepts.
  GraphWalker(MotionGraph graph, std::uint64_t seed);

  [[nodiscard]] const MotionGraph& graph() const { return graph_; }

  /// Takes the soonest good cuts to that clip, and stays in it as far as its own cuts allow.
  /// Before the first frame, it begins there. Nothing lets it roam again.
  void steer(std::optional<std::size_t> clip);

  WalkedFrame next_frame();

 private:
  void mark_goals(std::size_t clip);
  void measure_ways();
  std::size_t choose();

  MotionGraph graph_;
  Random random_;
  /// For each node, the stretches that leave it and that arrive.
  std::vector<std::vector<std::size_t>> exits_;
  std::vector<std::vector<std::size_t>> entries_;
  /// For each stretch. Empty while it roams.
  std::vector<bool> is_goal_;
  /// For each node: the way from it to a goal, and the frame at which the walk was last there.
  std::vector<double> way_s_;
  std::vector<double> visited_;
  /// The same for each stretch.
  std::vector<double> played_;
  double clock_ = 0;
  /// Where the stretch that plays will end.
  std::optional<std::size_t> node_;
  WalkedFrame last_;
};

}  // namespace telemesh
