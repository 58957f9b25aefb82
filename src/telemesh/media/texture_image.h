#pragma once

#include <string>

#include "telemesh/core/result.h"
#include "telemesh/media/png.h"

namespace telemesh {

inline bool is_webp(std::string_view bytes) {
  return bytes.size() > 12 && bytes.starts_with("RIFF") && bytes.substr(8, 4) == "WEBP";
}

/// JPEG, PNG or WebP, with its opacity.
Result<RgbaImage> decode_rgba(std::string_view bytes);

/// A texture in a format that glTF and browsers take. PNG, JPEG and WebP come back as they are;
/// TGA, BMP, GIF, PSD and TIFF become PNG. An error's message reads on from the file's name.
Result<std::string> as_portable_texture(std::string bytes);

}  // namespace telemesh
