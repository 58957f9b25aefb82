#pragma once

#include <map>

#include "telemesh/animation/clip.h"
#include "telemesh/formats/gltf_document.h"

namespace telemesh {

/// One clip for each animation; one without a name is called by its number. Cubic splines become
/// several linear keys, and the weights of morph targets are left out.
Result<std::vector<Clip>> read_gltf_animations(const GltfDocument& document,
                                               const std::vector<std::size_t>& joint_of_node);

/// The weights of morph targets, by node.
using GltfMorphWeights = std::map<int, std::vector<double>>;

/// When the last key of an animation is, those of morph targets included.
Result<double> gltf_animation_end_s(const GltfDocument& document,
                                    const tinygltf::Animation& animation);

/// Those that an animation sets. Cubic splines count as straight between their keys.
Result<GltfMorphWeights> gltf_morph_weights_at(const GltfDocument& document,
                                               const tinygltf::Animation& animation, double time_s);

}  // namespace telemesh
