#pragma once

#include <optional>
#include <span>
#include <string>
#include <string_view>

#include "telemesh/animation/humanoid.h"
#include "telemesh/formats/gltf_reader.h"

namespace telemesh {

struct NamedFigure {
  std::string name;
  /// Without a fault, and with vertex colours. Textures and materials are not written.
  Character character;
};

/// A GLB with a skin for each figure, under a node of its name. Their first clips play together as
/// one animation.
Result<std::string> encode_figures(std::span<const NamedFigure> figures,
                                   std::string_view animation_name);

/// A glTF or GLB with `clip` as its first animation, as one GLB that needs no other file. The clip
/// is for the skeleton that decode_gltf_character() gives for the same bytes, which it must accept.
///
/// All else stays, but skin weights are made to sum to 1, and with a `body` they lose what
/// drop_stray_weights() would take. Meshopt compression stays only in a GLB that requires it.
Result<std::string> add_gltf_animation(std::string_view bytes, GltfFileLoader load,
                                       const Clip& clip, const std::optional<Humanoid>& body);

}  // namespace telemesh
