#pragma once

#include <Eigen/Core>

#include "telemesh/capture/movement_trace.h"

namespace telemesh {

/// How the performer moves at each height above the floor, which cameras see much alike from any
/// side, with no poses. A column is a frame, less the mean of all; it is zero where that is
/// unknown.
struct HeightProfiles {
  /// How much outline is gained and lost.
  Eigen::MatrixXf outline;
  /// Where the middle of the body goes on the floor. Between two cameras, it is turned by the
  /// angle between them.
  Eigen::MatrixXcf sway;
};

/// There are no columns if the camera sees no floor.
HeightProfiles height_profiles(const MovementTrace& trace);

}  // namespace telemesh
