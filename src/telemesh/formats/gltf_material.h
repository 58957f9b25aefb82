#pragma once

#include <Eigen/Geometry>

#include "telemesh/formats/gltf_document.h"

namespace telemesh {

struct GltfMaterial {
  /// Its images count in the file's.
  ModelMaterial whole;
  /// Whether it has textures on other coordinates than its first, which `whole` lacks.
  bool drops_textures = false;
  /// What else of it `whole` lacks, by the names in the file.
  std::vector<std::string> dropped;
  /// What a character shows of it.
  Material material;
  GltfSurface surface;
  /// The n of the attribute TEXCOORD_n.
  int uv_set = 0;
  Eigen::Affine2f image_from_uv = Eigen::Affine2f::Identity();
};

/// The file's materials, and then a plain white one for primitives that have none.
Result<std::vector<GltfMaterial>> read_gltf_materials(const GltfDocument& document);

}  // namespace telemesh
