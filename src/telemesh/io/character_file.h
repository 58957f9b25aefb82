#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "telemesh/animation/character.h"
#include "telemesh/animation/humanoid.h"
#include "telemesh/animation/motion.h"
#include "telemesh/formats/gltf_reader.h"

namespace telemesh {

/// Whether the file is a glTF or GLB that declares a skin. Throws InputError if it cannot be read.
bool is_skinned_gltf(const std::filesystem::path& path);

/// A skinned glTF or GLB, as decode_gltf_character() reads it, or a skinned COLLADA, with
/// its textures. Triangles that are mostly transparent, such as the cards of eyelashes, are left
/// out. The files that it names must lie in its own folder or below. A texture that cannot be read
/// is left out, and a line about it is added to `warnings`. Throws InputError.
Character read_character(const std::filesystem::path& path, std::vector<std::string>& warnings);

/// Decodes a character's images, and leaves out its transparent triangles. `where` begins each
/// message.
Character with_textures(GltfCharacter gltf, const std::string& where,
                        std::vector<std::string>& warnings);

/// As read_character(), from a file's bytes, which may name no other file. `where` begins each
/// message.
Character decode_character(std::string_view bytes, const std::string& where,
                           std::vector<std::string>& warnings);

/// A character that read_character() accepts, as one GLB with all that it names. Throws InputError.
std::string read_as_glb(const std::filesystem::path& path);

/// The bytes of a GLB: that file with `clip`, as add_gltf_animation() makes it. Throws InputError.
std::string animated_character(const std::filesystem::path& path, const Clip& clip,
                               const Humanoid& body);

/// One animation of a glTF or GLB, by its name or number; the first if that is empty. Throws
/// InputError.
Motion read_gltf_motion(const std::filesystem::path& path, std::string_view animation);

}  // namespace telemesh
