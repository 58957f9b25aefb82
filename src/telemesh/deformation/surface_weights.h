#pragma once

#include <vector>

#include "telemesh/animation/character.h"
#include "telemesh/deformation/segmentation.h"

namespace telemesh {

/// Skinning weights that spread from each segment along the surface, and never through the air:
/// heat, as in Baran and Popović 2007. A thick joint blends over a longer way than a thin one. Cut
/// the welds first.
std::vector<SkinWeights> surface_weights(const SegmentedMesh& parts);

/// Each vertex moves with its own segment alone, as in Raghuraman and Prabhakaran 2015.
std::vector<SkinWeights> rigid_weights(std::span<const Bone> segments);

}  // namespace telemesh
