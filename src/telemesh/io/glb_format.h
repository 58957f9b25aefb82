#pragma once

#include <cstdint>
#include <filesystem>
#include <string_view>

#include "telemesh/core/input_error.h"

namespace telemesh {

/// A frame's node in a GLB is named this, and then its number.
inline constexpr std::string_view kGlbFramePrefix = "telemesh_frame_";

inline constexpr std::uint64_t kLargestGlbBytes = 0xFFFFFFFF;

/// The refusal of a GLB of about this size, with the ways out.
inline InputError glb_too_large(const std::filesystem::path& path, std::uint64_t bytes) {
  return InputError(
      "{} would pass 4 GiB, the limit of the GLB format: it needs {:.1f} GiB or more.\nWrite a "
      "file for each frame (-o mesh_%06d.glb), choose fewer with --frames, or make them smaller "
      "with convert's --max-triangles or --codec draco. A .gltf, .usd or .tmv has no such limit.",
      path.string(), static_cast<double>(bytes) / (1 << 30));
}

}  // namespace telemesh
