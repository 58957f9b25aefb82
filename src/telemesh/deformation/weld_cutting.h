#pragma once

#include "telemesh/deformation/segmentation.h"

namespace telemesh {

/// Whether a body is of one piece between two segments at this place: the joints between them are
/// all near. Anywhere else they only touch.
bool is_joined(const Flesh& flesh, Bone a, Bone b, const Eigen::Vector3f& place);

/// Cuts apart the limbs that the capture welded together, and closes both sides of each cut. No
/// vertex is added, and some may then be of no triangle. Returns how many triangles went.
std::size_t cut_welds(SegmentedMesh& parts);

}  // namespace telemesh
