#pragma once

#include "telemesh/io/model_folder.h"
#include "telemesh/io/x3d_file.h"

namespace telemesh {

struct X3dAppearance {
  ModelMaterial material;
  /// Whether it names a texture, which may be missing.
  bool is_textured = false;
  /// From X3D's texture coordinates to a model's.
  Eigen::Affine2f image_from_uv = Eigen::Affine2f::Identity();
};

/// Reads an Appearance, which may be absent, and adds its images to `model`. Throws InputError.
X3dAppearance read_x3d_appearance(const X3dNode& appearance, ModelSource& source, Model& model);

}  // namespace telemesh
