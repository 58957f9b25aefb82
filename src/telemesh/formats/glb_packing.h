#pragma once

#include <string>
#include <string_view>

#include "telemesh/formats/gltf_reader.h"

namespace telemesh {

/// A glTF or GLB as one GLB that names no other file. One that already is comes back as it was.
/// decode_gltf_character() must have accepted the bytes.
Result<std::string> pack_as_glb(std::string_view bytes, GltfFileLoader load);

}  // namespace telemesh
