#pragma once

#include <span>
#include <vector>

#include "telemesh/calibration/calibration.h"
#include "telemesh/calibration/scan.h"

namespace telemesh {

/// Measures how each camera agrees with the others, and faults those that contradict them. One
/// wrong camera makes its neighbours look wrong too, so the worst is set aside, and the rest are
/// judged again without it. A camera that overlaps no other contradicts none.
std::vector<CameraFit> verify_poses(std::span<const Scans> scans,
                                    std::span<const Eigen::Isometry3d> world_from_depth,
                                    Executor& executor);

}  // namespace telemesh
