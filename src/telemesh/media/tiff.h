#pragma once

#include <string_view>

#include "telemesh/core/result.h"
#include "telemesh/geometry/image.h"

namespace telemesh {

inline bool is_tiff(std::string_view bytes) {
  using namespace std::string_view_literals;
  return bytes.starts_with("II*\0"sv) || bytes.starts_with("MM\0*"sv) ||
         bytes.starts_with("II+\0"sv) || bytes.starts_with("MM\0+"sv);
}

/// One channel of 16-bit integers or 32-bit floats. Floats that are metres, by being mostly below
/// 100, come back as millimetres; others are rounded.
Result<DepthImage> decode_tiff_depth(std::string_view bytes);

Result<ColorImage> decode_tiff_color(std::string_view bytes);

}  // namespace telemesh
