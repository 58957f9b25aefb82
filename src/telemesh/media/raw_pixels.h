#pragma once

#include <bit>
#include <string_view>

#include "telemesh/core/result.h"
#include "telemesh/geometry/image.h"

namespace telemesh {

/// Uncompressed pixels, as a camera delivers them.
struct RawPixels {
  std::string_view bytes;
  int width = 0;
  int height = 0;
  /// Bytes from one row to the next. 0 is no padding.
  std::size_t stride = 0;
};

// An error's message reads on from the name of the image.

Result<DepthImage> unpack_depth(const RawPixels& raw, std::endian order);

/// `format` is a FourCC or a ROS encoding: RGB, BGR, either with alpha, grey, YUY2, UYVY or NV12.
/// The last three are BT.601 at video range.
Result<ColorImage> unpack_color(const RawPixels& raw, std::string_view format);

}  // namespace telemesh
