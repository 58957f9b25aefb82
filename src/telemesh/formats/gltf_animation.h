#pragma once

#include "telemesh/animation/clip.h"
#include "telemesh/formats/gltf_document.h"

namespace telemesh {

/// One clip for each animation; one without a name is called by its number. Cubic splines become
/// several linear keys, and the weights of morph targets are left out.
Result<std::vector<Clip>> read_gltf_animations(const GltfDocument& document,
                                               const std::vector<std::size_t>& joint_of_node);

}  // namespace telemesh
