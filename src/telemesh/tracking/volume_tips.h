#pragma once

#include "telemesh/tracking/binary_volume.h"

namespace telemesh {

/// The voxels at which a volume ends: those further from `center`, by the way through the volume,
/// than all around them, if they stand out by more than a bump does. A separate piece also ends
/// where it is nearest to `center`.
std::vector<Eigen::Vector3i> find_tips(const BinaryVolume& volume, const Eigen::Vector3f& center);

}  // namespace telemesh
