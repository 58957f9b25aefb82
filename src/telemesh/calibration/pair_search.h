#pragma once

#include <optional>
#include <vector>

#include "telemesh/calibration/depth_matches.h"
#include "telemesh/calibration/stance.h"

namespace telemesh {

/// The share of two cameras' points that lie on each other's surface, less a multiple of the share
/// that lie in each other's empty space. Above 0 speaks for the poses.
double agreement_of(const ScanPair& pair);

/// The few likeliest poses of the first camera in the second one's frame. The first camera is
/// walked around the person, and from each place drawn onto the second one's surface at all
/// instants at once. `hint` is tried too. Cameras that share no surface get wrong poses.
std::vector<Eigen::Isometry3d> search_pair(const Scans& first, const Stance& first_stance,
                                           const Scans& second, const Stance& second_stance,
                                           const std::optional<Eigen::Isometry3d>& hint);

}  // namespace telemesh
