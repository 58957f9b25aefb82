#pragma once

#include <span>

#include "telemesh/geometry/camera.h"

namespace telemesh {

struct PoseError {
  double angle_deg = 0;
  double position_mm = 0;
};

/// The largest errors of any camera, after the one rigid motion that best lays the found rig on the
/// true one. The motion fits each camera's centre and the ends of its axes, a metre long. Both rigs
/// must be calibrated, with the same cameras in the same order.
PoseError worst_pose_error(std::span<const Camera> found, std::span<const Camera> truth);

}  // namespace telemesh
