#pragma once

#include <optional>
#include <span>
#include <vector>

#include "telemesh/calibration/scan.h"

namespace telemesh {

struct KeptRig {
  /// The cameras that stand to each other as the earlier rig says.
  std::vector<std::size_t> unmoved;
  Eigen::Isometry3d earlier_from_found;
};

/// Compares an earlier rig with poses that were found anew, in any world. Nothing unless at least
/// two cameras, and more than half of those that had a pose, have not moved.
std::optional<KeptRig> find_unmoved_cameras(std::span<const Camera> earlier,
                                            std::span<const Eigen::Isometry3d> found,
                                            std::span<const Scans> scans);

}  // namespace telemesh
