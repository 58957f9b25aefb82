#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "telemesh/animation/model.h"
#include "telemesh/core/function_ref.h"
#include "telemesh/core/result.h"

namespace telemesh {

/// Gives the bytes of a file that a glTF names. The name has its percent escapes undone, but is
/// otherwise as the glTF has it, and must not be trusted.
using GltfFileLoader = FunctionRef<Result<std::string>(const std::string& name)>;

/// What a material needs an image decoder for.
struct GltfSurface {
  /// The base colour's image, in GltfCharacter::images.
  std::optional<std::size_t> image;
  /// The surface is not there where the image's alpha, from 0 to 1, is below this. Above 1, it is
  /// nowhere.
  float least_alpha = 0;
};

GltfSurface surface_of(const ModelMaterial& material);

struct GltfCharacter {
  /// It has no fault. Its materials have no textures yet.
  Character character;
  /// One for each material.
  std::vector<GltfSurface> surfaces;
  /// PNG, JPEG or WebP, undecoded, or why they could not be had. Those that no base colour uses are
  /// empty.
  std::vector<Result<std::string>> images;
};

/// Reads the default scene of a glTF 2.0 or GLB file as one character, with its animations.
///
/// Every node becomes a joint, and a mesh without a skin follows its node. A vertex keeps its four
/// strongest joints; morph targets keep their default weights. It reads EXT_meshopt_compression,
/// KHR_draco_mesh_compression, KHR_mesh_quantization, EXT_texture_webp and KHR_texture_transform,
/// and names any other required extension that bears on the shape or the base colour. A file
/// without a skin is refused.
///
/// Safe on untrusted bytes: every index and accessor is checked.
Result<GltfCharacter> decode_gltf_character(std::string_view bytes, GltfFileLoader load);

/// Whether the bytes are a glTF or GLB file that declares a skin. Nothing else is checked.
bool gltf_has_skin(std::string_view bytes);

}  // namespace telemesh
