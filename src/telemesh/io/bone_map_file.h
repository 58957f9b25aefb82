#pragma once

#include <filesystem>

#include "telemesh/animation/bone_map.h"

namespace telemesh {

/// A "telemesh-bone-map", as docs/formats.md defines it. Throws InputError.
BoneMap read_bone_map(const std::filesystem::path& path);

}  // namespace telemesh
