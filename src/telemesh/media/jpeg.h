#pragma once

#include <string_view>

#include "telemesh/core/result.h"
#include "telemesh/geometry/image.h"

namespace telemesh {

inline bool is_jpeg(std::string_view bytes) { return bytes.starts_with("\xFF\xD8"); }

Result<ColorImage> decode_jpeg(std::string_view bytes, ColorImage recycled);

}  // namespace telemesh
