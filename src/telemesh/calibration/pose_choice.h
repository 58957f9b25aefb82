#pragma once

#include <optional>
#include <span>
#include <vector>

#include "telemesh/calibration/structure_fit.h"

namespace telemesh {

/// Chooses one of each camera's fits of a structure that looks the same in several poses: the one
/// with which the room around it agrees with the other cameras. Every camera must have a fit. There
/// is nothing for a camera whose room looks the same in several poses too.
std::vector<std::optional<Eigen::Isometry3d>> choose_poses(
    std::span<const DepthScan> scans, std::span<const std::vector<StructureFit>> fits);

}  // namespace telemesh
