#include "telemesh/media/raw_pixels.h"

#include <fmt/format.h>

#include "telemesh/core/printable.h"
#include "telemesh/core/text.h"
#include "telemesh/media/image_codecs.h"

namespace telemesh {
namespace {

Rgb rgb_of_video(int y, int u, int v) {
  const auto channel = [&](int from_u, int from_v) {
    const int scaled = 298 * (y - 16) + from_u * (u - 128) + from_v * (v - 128) + 128;
    return static_cast<std::uint8_t>(std::clamp(scaled >> 8, 0, 255));
  };
  return {channel(0, 409), channel(-100, -208), channel(516, 0)};
}

/// `pixel(row, x, y)` makes each pixel. `extra_rows` follow the image's own.
template <typename Pixel, typename Make>
Result<Image<Pixel>> unpack_rows(const RawPixels& raw, std::size_t row_bytes, int extra_rows,
                                 Make pixel) {
  const std::size_t stride = std::max(raw.stride, row_bytes);
  if (std::min(raw.width, raw.height) < 1 || std::max(raw.width, raw.height) > kLargestImageSide ||
      raw.bytes.size() / stride < static_cast<std::size_t>(raw.height) + extra_rows) {
    return Error{fmt::format("is cut off or damaged ({} bytes for {}x{} pixels)", raw.bytes.size(),
                             raw.width, raw.height)};
  }
  Image<Pixel> image(raw.width, raw.height);
  for (int y = 0; y < raw.height; ++y) {
    const auto* row = reinterpret_cast<const std::uint8_t*>(raw.bytes.data()) + stride * y;
    for (int x = 0; x < raw.width; ++x) image(x, y) = pixel(row, x, y);
  }
  return image;
}

}  // namespace

Result<DepthImage> unpack_depth(const RawPixels& raw, std::endian order) {
  const int high = order == std::endian::big ? 0 : 1;
  return unpack_rows<std::uint16_t>(
      raw, std::size_t{2} * raw.width, 0, [&](const std::uint8_t* row, int x, int) {
        return static_cast<std::uint16_t>(row[2 * x + high] << 8 | row[2 * x + 1 - high]);
      });
}

Result<ColorImage> unpack_color(const RawPixels& raw, std::string_view format) {
  const std::string name = to_lower(format);
  const std::size_t even_width = (static_cast<std::size_t>(raw.width) + 1) / 2 * 2;
  const auto interleaved = [&](std::size_t size, int red, int green, int blue) {
    return unpack_rows<Rgb>(raw, size * raw.width, 0, [&](const std::uint8_t* row, int x, int) {
      const std::uint8_t* at = row + size * x;
      return Rgb{at[red], at[green], at[blue]};
    });
  };
  const auto paired = [&](int luma, int chroma) {
    return unpack_rows<Rgb>(raw, 2 * even_width, 0, [&](const std::uint8_t* row, int x, int) {
      const int pair = x / 2 * 4 + chroma;
      return rgb_of_video(row[2 * x + luma], row[pair], row[pair + 2]);
    });
  };
  if (name == "rgb8") return interleaved(3, 0, 1, 2);
  if (name == "bgr8") return interleaved(3, 2, 1, 0);
  if (name == "rgba8" || name == "rgba") return interleaved(4, 0, 1, 2);
  if (name == "bgra8" || name == "bgra") return interleaved(4, 2, 1, 0);
  if (name == "mono8" || name == "8uc1") return interleaved(1, 0, 0, 0);
  if (name == "yuy2" || name == "yuyv") return paired(0, 1);
  if (name == "uyvy" || name == "yuv422") return paired(1, 0);
  if (name == "nv12") {
    const std::size_t stride = std::max(raw.stride, even_width);
    return unpack_rows<Rgb>(
        raw, even_width, raw.height - raw.height / 2, [&](const std::uint8_t* row, int x, int y) {
          const std::uint8_t* chroma = row + stride * (raw.height - y + y / 2) + (x & ~1);
          return rgb_of_video(row[x], chroma[0], chroma[1]);
        });
  }
  return Error{fmt::format("has the pixel format \"{}\", which telemesh does not read",
                           printable(format, 40))};
}

}  // namespace telemesh
