#pragma once

#include <span>

#include "telemesh/tracking/binary_volume.h"

namespace telemesh {

/// Curves through the middle of a volume, one voxel thick.
struct MedialCurves {
  BinaryVolume volume;
  /// For each voxel, how far it was from the outside.
  std::vector<float> radii_m;
};

/// Peels a volume, shallowest voxels first, and keeps its pieces and loops. A voxel goes if it is
/// simple (Bertrand and Malandain 1994) and none of the `tips`, so curves end there and nowhere
/// else.
MedialCurves thinned(const BinaryVolume& volume, std::span<const Eigen::Vector3i> tips);

}  // namespace telemesh
