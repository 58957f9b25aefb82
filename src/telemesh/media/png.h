#pragma once

#include <array>
#include <cstdint>
#include <string_view>

#include "telemesh/core/result.h"
#include "telemesh/geometry/image.h"

namespace telemesh {

using RgbaImage = Image<std::array<std::uint8_t, 4>>;

inline bool is_png(std::string_view bytes) { return bytes.starts_with("\x89PNG"); }

/// Whether the file is grey, of 8 bits, without transparency.
bool is_plain_grey_png(std::string_view bytes);

Result<DepthImage> decode_png_grey16(std::string_view bytes, DepthImage recycled);
Result<MaskImage> decode_png_grey8(std::string_view bytes, MaskImage recycled);
Result<ColorImage> decode_png_rgb(std::string_view bytes, ColorImage recycled);
Result<RgbaImage> decode_png_rgba(std::string_view bytes);

std::string encode_png(const RgbaImage& image);

}  // namespace telemesh
