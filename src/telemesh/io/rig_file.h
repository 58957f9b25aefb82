#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "telemesh/geometry/camera.h"

namespace telemesh {

/// The version of rig.json that is written, and the newest that is read.
inline constexpr int kRigVersion = 1;

struct Rig {
  std::vector<Camera> cameras;
  /// The JSON that this rig was read from, if any. Its unknown keys are kept when it is written.
  std::string source_json;
};

/// False if it has none, or one so short that it cannot be in pixels.
inline bool has_usable_focal_length(const Lens& lens) {
  return std::min(lens.fx, lens.fy) >= std::max(lens.width, lens.height) / 20.0;
}

/// Reads and checks a rig.json, as docs/formats.md defines it. Throws InputError.
Rig read_rig(const std::filesystem::path& path);

/// The same from its text. Errors name `file`.
Rig parse_rig(const std::string& text, const std::string& file);

/// The text of a rig.json.
std::string format_rig(const Rig& rig);

}  // namespace telemesh
