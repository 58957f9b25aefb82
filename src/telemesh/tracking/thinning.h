#pragma once

#include "telemesh/tracking/binary_volume.h"

namespace telemesh {

/// Peels a volume from its six sides in turn, down to curves one voxel thick with the same pieces
/// and loops. A voxel goes only if it is simple (Bertrand and Malandain 1994) and ends no curve.
BinaryVolume thinned(const BinaryVolume& volume);

}  // namespace telemesh
