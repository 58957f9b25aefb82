#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "telemesh/animation/character.h"

namespace telemesh {

/// Whether the file is a glTF or GLB that declares a skin. Throws InputError if it cannot be read.
bool is_skinned_gltf(const std::filesystem::path& path);

/// A skinned glTF or GLB, as decode_gltf_character() reads it, with its textures. Triangles that
/// are mostly transparent, such as the cards of eyelashes, are left out. The files that it names
/// must lie in its own folder or below. A texture that cannot be read is left out, and a line about
/// it is added to `warnings`. Throws InputError.
Character read_character(const std::filesystem::path& path, std::vector<std::string>& warnings);

}  // namespace telemesh
