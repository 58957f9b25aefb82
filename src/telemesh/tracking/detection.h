#pragma once

#include "telemesh/animation/body_rig.h"

namespace telemesh {

/// The joints that a detector finds in one frame by itself, with no knowledge of the person. It may
/// have front and back, and so left and right, the wrong way round.
struct Detection {
  TablePoints points;
  /// 0 for a joint that was not found.
  std::array<float, kTableJointCount> confidence{};
};

}  // namespace telemesh
