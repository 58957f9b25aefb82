#pragma once

#include <optional>

#include "telemesh/capture/movement_trace.h"

namespace telemesh {

/// In a camera's frame. Its normal points up.
using SeenFloor = Eigen::Hyperplane<float, 3>;

/// The largest plane on which what moves stands. It needs no pose, and the camera may be on its
/// side. Nothing if there is no such plane, or nothing moves.
std::optional<SeenFloor> floor_under_movement(const MovementTrace& trace);

}  // namespace telemesh
