#pragma once

#include <cstddef>
#include <vector>

#include "telemesh/animation/clip.h"
#include "telemesh/animation/skeleton.h"

namespace telemesh {

/// A skeleton and a clip of evenly spaced frames, in whatever units and axes they were recorded.
struct Motion {
  Skeleton skeleton;
  Clip clip;
  /// At least 1. Frame 0 is at time 0.
  std::size_t frame_count = 1;
  double frame_time_s = 1.0 / 30;

  [[nodiscard]] Pose pose(std::size_t frame) const {
    return sample_pose(clip, skeleton, static_cast<double>(frame) * frame_time_s);
  }
};

/// The frames of a motion that no performer made.
struct FalseFrames {
  /// Frame 0 is a pose that a converter put in front, from which the body jumps to the next.
  bool has_added_pose = false;
  /// Where the capture was lost and every channel is zero, in increasing order.
  std::vector<std::size_t> dropouts;
};

FalseFrames find_false_frames(const Motion& motion);

/// The motion from its first true frame to its last, with dropouts between them bridged.
Motion without_false_frames(Motion motion, const FalseFrames& frames);

}  // namespace telemesh
