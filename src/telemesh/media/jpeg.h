#pragma once

#include <string_view>

#include "telemesh/core/result.h"
#include "telemesh/geometry/image.h"

namespace telemesh {

inline bool is_jpeg(std::string_view bytes) { return bytes.starts_with("\xFF\xD8"); }

Result<ColorImage> decode_jpeg(std::string_view bytes, ColorImage recycled);

/// Refuses an image of another size before anything is allocated for it.
Result<ColorImage> decode_jpeg_of_size(std::string_view bytes, int width, int height,
                                       ColorImage recycled);

/// Only the pixels of `rect`, and a few around it, into an image that has the JPEG's size.
Status decode_jpeg_part(std::string_view bytes, const PixelRect& rect, ColorImage& image);

/// Someone else's Y, Cb and Cr planes, as JPEG defines them: BT.601 at full range, with the last
/// two at half the size.
struct YuvPlanes {
  std::array<std::uint8_t*, 3> rows;
  std::array<int, 3> strides;
};

// libjpeg-turbo converts several times faster than swscale. The image gives the size.
void convert_to_yuv(const ColorImage& image, YuvPlanes planes);
void convert_from_yuv(YuvPlanes planes, ColorImage& image);

}  // namespace telemesh
