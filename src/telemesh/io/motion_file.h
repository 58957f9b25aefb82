#pragma once

#include <filesystem>

#include "telemesh/animation/motion.h"

namespace telemesh {

/// A BVH file, as decode_bvh() reads it. The clip is named after the file. Throws InputError.
Motion read_motion(const std::filesystem::path& path);

}  // namespace telemesh
