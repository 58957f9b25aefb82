#pragma once

#include "telemesh/io/model_folder.h"

struct aiScene;

namespace telemesh {

struct AssimpMaterial {
  /// Among the model's.
  std::uint16_t number = 0;
  /// The coordinates of its base colour's texture.
  unsigned uv_set = 0;
};

/// Adds one of a scene's materials to `model`, with its textures. Throws InputError.
AssimpMaterial add_assimp_material(const aiScene& scene, unsigned index, ModelSource& source,
                                   Model& model);

}  // namespace telemesh
