#pragma once

#include <span>

#include "telemesh/deformation/segmentation.h"

namespace telemesh {

/// Where no camera sees between an arm and the body, the capture fills all the depth between them,
/// and the arm is cut off as a slab. This draws such an arm, and the ridge that it leaves on the
/// body, back to their flesh. `welds` are the triangles that were cut. Other arms stay as they are.
void slim_welded_arms(std::span<const Triangle> welds, SegmentedMesh& parts);

}  // namespace telemesh
