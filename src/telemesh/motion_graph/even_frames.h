#pragma once

#include <span>
#include <vector>

#include "telemesh/animation/point_clip.h"
#include "telemesh/animation/tracked_motion.h"

// From the frames that an input has to evenly spaced ones. The frames here are in order of time,
// and each has exactly one body.

namespace telemesh {

struct Instant {
  std::int64_t time_us = 0;
  /// The index of the frame that is nearest in time.
  std::size_t nearest = 0;
  /// From 0. A pause of more than a quarter of a second, and three frames, begins a new one.
  int run = 0;
};

/// Each run's first is the time of a frame.
std::vector<Instant> even_instants(std::span<const TrackedFrame> frames, double frame_time_s);

/// Each joint lies between its sightings before and after, unless those are a pause apart.
std::vector<PointFrame> points_at(std::span<const TrackedFrame> frames,
                                  std::span<const Instant> instants);

inline constexpr float kBridgedConfidence = 1e-6F;

/// Gives each joint that is ever seen a place in every frame, with that confidence: between its
/// sightings before and after, which go along with the body. Returns the longest gap, in seconds.
double bridge_joints(std::span<TrackedFrame> frames);

/// Those that at least half of the frames have.
JointSet usual_joints(std::span<const PointFrame> frames);

/// How high the lowest of these joints is while it stands. Two clips share a floor when the
/// difference of theirs is taken away.
float standing_height_m(std::span<const PointFrame> frames, JointSet joints);

}  // namespace telemesh
