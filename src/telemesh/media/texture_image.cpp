#include "telemesh/media/texture_image.h"

#include <stb/stb_image.h>
#include <cstring>
#include <limits>
#include <memory>

#include "telemesh/media/image_codecs.h"
#include "telemesh/media/jpeg.h"
#include "telemesh/media/png.h"
#include "telemesh/media/tiff.h"

namespace telemesh {

Result<std::string> as_portable_texture(std::string bytes) {
  const auto lacks = [&](const char* end) { return bytes.rfind(end) == std::string::npos; };
  if ((is_png(bytes) && lacks("IEND")) || (is_jpeg(bytes) && lacks("\xFF\xD9")))
    return Error{"is cut off"};
  if (is_png(bytes) || is_jpeg(bytes) || is_webp(bytes)) return bytes;
  if (is_tiff(bytes)) {
    const Result<ColorImage> image = decode_tiff_color(bytes);
    if (!image) return image.error();
    return encode_png(*image);
  }
  const auto* data = reinterpret_cast<const stbi_uc*>(bytes.data());
  const auto size =
      static_cast<int>(std::min<std::size_t>(bytes.size(), std::numeric_limits<int>::max()));
  int width = 0;
  int height = 0;
  int channels = 0;
  // No run of these formats packs more pixels into a byte, but for a GIF of one colour.
  constexpr double kMostPixelsPerByte = 2000;
  if (stbi_info_from_memory(data, size, &width, &height, &channels) == 0 ||
      std::max(width, std::abs(height)) > kLargestImageSide ||
      1.0 * width * std::abs(height) > kMostPixelsPerByte * size) {
    return Error{"is not a PNG, JPEG, WebP, TGA, BMP, GIF, PSD or TIFF image"};
  }
  const std::unique_ptr<stbi_uc, decltype(&stbi_image_free)> pixels(
      stbi_load_from_memory(data, size, &width, &height, &channels, 4), stbi_image_free);
  if (!pixels || width <= 0 || height <= 0) return Error{"is cut off or damaged"};
  RgbaImage image(width, height);
  std::memcpy(image.row(0), pixels.get(), image.pixels().size_bytes());
  if (channels % 2 == 0) return encode_png(image);
  ColorImage opaque(width, height);
  std::ranges::transform(image.pixels(), opaque.pixels().begin(),
                         [](const auto& c) { return Rgb{c[0], c[1], c[2]}; });
  return encode_png(opaque);
}

}  // namespace telemesh
