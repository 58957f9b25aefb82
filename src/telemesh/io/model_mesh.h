#pragma once

#include <string>
#include <vector>

#include "telemesh/animation/model.h"

namespace telemesh {

/// What a model looks like, with its base colours decoded, and a skinned one at rest. The vertices
/// and triangles are the model's. An image that cannot be decoded adds a line to `warnings`.
Mesh mesh_of(const Model& model, std::vector<std::string>& warnings);

/// The other way. Textures become JPEG of this quality, and the materials are unlit.
Model model_of(const Mesh& mesh, int jpeg_quality = 92);

/// Throws InputError for a model without a rig.
Character character_of(const Model& model, std::vector<std::string>& warnings);

}  // namespace telemesh
