#pragma once

#include <string>
#include <string_view>

#include "telemesh/core/result.h"
#include "telemesh/formats/gltf_reader.h"

namespace telemesh {

/// The parts of a glTF or GLB file.
struct GltfChunks {
  std::string json;
  /// Within the file's bytes. Empty unless it is a GLB.
  std::string_view binary;
};

/// Also refuses JSON that is nested deeply enough to overflow a parser's stack.
Result<GltfChunks> split_gltf(std::string_view bytes);

/// The bytes in a data URI, or those of the file that any other names.
Result<std::string> load_gltf_uri(std::string_view uri, GltfFileLoader load);

}  // namespace telemesh
