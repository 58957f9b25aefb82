#pragma once

#include <string_view>

#include "telemesh/core/result.h"
#include "telemesh/geometry/image.h"

namespace telemesh {

/// Whether it is a PGM or a PPM, binary or plain text.
inline bool is_netpbm(std::string_view bytes) {
  return bytes.size() > 2 && bytes[0] == 'P' &&
         std::string_view("2356").find(bytes[1]) != std::string_view::npos;
}

/// A PGM of more than 8 bits. Its values are taken as they stand.
Result<DepthImage> decode_netpbm_depth(std::string_view bytes);

Result<ColorImage> decode_netpbm_color(std::string_view bytes);

}  // namespace telemesh
