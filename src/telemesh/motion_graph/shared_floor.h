#pragma once

#include "telemesh/core/executor.h"
#include "telemesh/motion_graph/match_points.h"

namespace telemesh {

/// How far to lift B onto A's floor: by the difference in their standing heights, or not at all if
/// they match better so. A short clip says little about its floor, and most share one already.
float floor_lift_m(const PointClip& a, const PointClip& b, Executor& executor);

void lift_frames(std::span<PointFrame> frames, float lift_m);

}  // namespace telemesh
