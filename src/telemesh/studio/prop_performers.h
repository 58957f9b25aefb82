#pragma once

#include <memory>

#include "telemesh/studio/performer.h"
#include "telemesh/vision/charuco_board.h"

namespace telemesh {

/// The four boxes with their markers, standing at the origin, turned about +Y.
std::shared_ptr<const Performer> boxes_performer(double yaw_deg = 0);

/// A printed board that floats once around the stage in 16 s, at changing heights and tilts. It
/// rests at 48 places, a third of a second apart.
std::shared_ptr<const Performer> board_performer(const CharucoBoard& board = {});

}  // namespace telemesh
