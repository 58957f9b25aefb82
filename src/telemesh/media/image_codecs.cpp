#include "telemesh/media/image_codecs.h"

#include <algorithm>

#include <fmt/format.h>
#include <webp/decode.h>

#include "telemesh/media/jpeg.h"
#include "telemesh/media/png.h"
#include "telemesh/media/texture_image.h"

namespace telemesh {
namespace {

Error unknown_format(std::string_view bytes, std::string_view expected) {
  return {bytes.empty() ? "is empty" : "is not " + std::string(expected)};
}

template <typename To, typename From, typename Convert>
Result<Image<To>> convert_pixels(const Result<Image<From>>& from, Image<To> to, Convert convert) {
  if (!from) return from.error();
  to.resize(from->width(), from->height());
  std::ranges::transform(from->pixels(), to.pixels().begin(), convert);
  return to;
}

}  // namespace

Result<RgbaImage> decode_rgba(std::string_view bytes) {
  if (is_png(bytes)) return decode_png_rgba(bytes);
  if (is_jpeg(bytes)) {
    return convert_pixels(decode_jpeg(bytes, {}), RgbaImage(), [](const Rgb& c) {
      return std::array<std::uint8_t, 4>{c[0], c[1], c[2], 255};
    });
  }
  if (!is_webp(bytes)) return unknown_format(bytes, "a JPEG, PNG or WebP image");
  const auto* data = reinterpret_cast<const std::uint8_t*>(bytes.data());
  int width = 0;
  int height = 0;
  if (WebPGetInfo(data, bytes.size(), &width, &height) != 0) {
    RgbaImage image(width, height);
    if (WebPDecodeRGBAInto(data, bytes.size(), image.row(0)->data(), image.pixels().size_bytes(),
                           4 * width) != nullptr) {
      return image;
    }
  }
  return Error{"is cut off or damaged (WebP)"};
}

Error image_too_large(std::int64_t width, std::int64_t height) {
  return {fmt::format("is {}x{}, over the limit of {} pixels a side", width, height,
                      kLargestImageSide)};
}

Error wrong_image_size(int width, int height, int expected_width, int expected_height) {
  return {fmt::format("is {}x{}, but the camera's are {}x{}", width, height, expected_width,
                      expected_height)};
}

Result<DepthImage> decode_depth(std::string_view bytes, DepthImage recycled) {
  if (!is_png(bytes)) return unknown_format(bytes, "a PNG image. Depth must be 16-bit grey PNG");
  return decode_png_grey16(bytes, std::move(recycled));
}

Result<ColorImage> decode_color(std::string_view bytes, ColorImage recycled) {
  if (is_png(bytes)) return decode_png_rgb(bytes, std::move(recycled));
  if (is_jpeg(bytes)) return decode_jpeg(bytes, std::move(recycled));
  return convert_pixels(decode_rgba(bytes), std::move(recycled),
                        [](const auto& c) { return Rgb{c[0], c[1], c[2]}; });
}

Result<MaskImage> decode_mask(std::string_view bytes, MaskImage recycled) {
  if (is_png(bytes) && is_plain_grey_png(bytes)) {
    return decode_png_grey8(bytes, std::move(recycled));
  }
  return convert_pixels(decode_rgba(bytes), std::move(recycled),
                        [](const auto& c) { return std::min(std::max({c[0], c[1], c[2]}), c[3]); });
}

Result<Image<std::uint8_t>> decode_alpha(std::string_view bytes) {
  if (is_jpeg(bytes)) return Image<std::uint8_t>();
  Result<Image<std::uint8_t>> alpha =
      convert_pixels(decode_rgba(bytes), Image<std::uint8_t>(), [](const auto& c) { return c[3]; });
  if (alpha && std::ranges::min(alpha->pixels()) == 255) return Image<std::uint8_t>();
  return alpha;
}

}  // namespace telemesh
