#pragma once

#include "telemesh/codec/graph_codec.h"
#include "telemesh/motion_graph/cut_choice.h"

namespace telemesh {

/// How one frame near a cut is drawn toward the other side.
struct Bend {
  /// The cut's frame on this side, and that on the other.
  std::size_t own = 0;
  std::size_t other = 0;
  FloorMove own_from_other = {};
  /// Of the difference between those two. It nears a half at the cut, where the sides meet.
  float share = 0;
};

/// One stored frame of a graph: a frame of the clips, first bent and then moved.
struct Step {
  std::size_t frame = 0;
  std::optional<Bend> bend = {};
  FloorMove stretch_from_clip = {};
};

struct GraphPlan {
  /// Its clips have no names yet.
  MotionGraph graph;
  std::vector<Step> steps;
  /// Those that it uses.
  std::vector<Cut> cuts;
};

/// One stretch, from the frame that the cut enters up to the one that it leaves. `blend` frames at
/// either end are bent.
GraphPlan plan_loop(const PointClip& clip, const Cut& cut, std::size_t blend);

/// The largest part in which every stretch can be reached from every other, so that there is no
/// dead end (Kovar et al. 2002, 3.4). That with most clips counts as largest. It has no stretches
/// if the cuts close no circle.
GraphPlan plan_graph(const PointClip& clip, std::span<const Cut> cuts, std::size_t blend);

}  // namespace telemesh
