#pragma once

#include <bitset>
#include <span>
#include <vector>

#include "telemesh/animation/body_rig.h"
#include "telemesh/animation/floor_move.h"

namespace telemesh {

/// Which of the joints of a skeleton table.
using JointSet = std::bitset<kTableJointCount>;

/// The joints of one person at one instant.
struct PointFrame {
  /// Which of several clips it is from, and its number there.
  int clip = 0;
  int number = 0;
  /// Frames that follow each other in time have the same. A gap or another clip begins a new run.
  int run = 0;
  TablePoints points = {};
  JointSet present = {};
};

/// Evenly spaced frames, of one clip or of several in a row.
struct PointClip {
  double frame_time_s = 1.0 / 30;
  std::vector<PointFrame> frames = {};
};

/// The b_from_a that brings the joints which both have nearest together, in the sense of least
/// squares (Kovar et al. 2002, equations 2 to 4). The frames are paired in order. It lifts nothing.
FloorMove align_frames(std::span<const PointFrame> a, std::span<const PointFrame> b);

}  // namespace telemesh
