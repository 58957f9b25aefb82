#include "telemesh/media/png.h"

#include <fmt/format.h>
#include <spng.h>

#include <cstdlib>
#include <memory>
#include <stdexcept>

#include "telemesh/media/image_codecs.h"

namespace telemesh {
namespace {

using PngContext = std::unique_ptr<spng_ctx, decltype(&spng_ctx_free)>;

struct OpenPng {
  PngContext context{spng_ctx_new(0), spng_ctx_free};
  spng_ihdr header{};
  int status = 0;
  std::size_t size;

  explicit OpenPng(std::string_view bytes) : size(bytes.size()) {
    spng_set_png_buffer(context.get(), bytes.data(), bytes.size());
    status = spng_get_ihdr(context.get(), &header);
  }

  template <typename Pixel>
  Result<Image<Pixel>> decode(int format, int flags, Image<Pixel> image) {
    if (status == 0 && std::max(header.width, header.height) > kLargestImageSide)
      return image_too_large(header.width, header.height);
    // Deflate packs at most 1032 bytes into one, so no memory is taken on a false promise.
    if (std::uint64_t{header.width} * header.height * header.bit_depth / 8 > 1032 * size &&
        status == 0)
      status = SPNG_EIDAT_TOO_SHORT;
    if (status == 0) {
      image.resize(static_cast<int>(header.width), static_cast<int>(header.height));
      status = spng_decode_image(context.get(), image.pixels().data(), image.pixels().size_bytes(),
                                 format, flags);
    }
    if (status == 0) return image;
    return Error{fmt::format("is cut off or damaged (PNG: {})", spng_strerror(status))};
  }
};

template <typename Pixel>
std::string encode_as_png(const Image<Pixel>& image, std::uint8_t bits, std::uint8_t color_type) {
  const PngContext context(spng_ctx_new(SPNG_CTX_ENCODER), spng_ctx_free);
  spng_ihdr header{};
  header.width = static_cast<std::uint32_t>(image.width());
  header.height = static_cast<std::uint32_t>(image.height());
  header.bit_depth = bits;
  header.color_type = color_type;
  spng_set_option(context.get(), SPNG_ENCODE_TO_BUFFER, 1);
  spng_set_option(context.get(), SPNG_IMG_COMPRESSION_LEVEL, 2);
  spng_set_option(context.get(), SPNG_FILTER_CHOICE, SPNG_FILTER_CHOICE_SUB);
  int status = spng_set_ihdr(context.get(), &header);
  if (status == 0) {
    status = spng_encode_image(context.get(), image.pixels().data(), image.pixels().size_bytes(),
                               SPNG_FMT_PNG, SPNG_ENCODE_FINALIZE);
  }
  std::size_t size = 0;
  const std::unique_ptr<void, decltype(&std::free)> bytes(
      status == 0 ? spng_get_png_buffer(context.get(), &size, &status) : nullptr, std::free);
  if (!bytes) throw std::runtime_error(fmt::format("PNG encoder: {}", spng_strerror(status)));
  return {static_cast<const char*>(bytes.get()), size};
}

}  // namespace

bool is_plain_grey_png(std::string_view bytes) {
  const OpenPng png(bytes);
  return png.status == 0 && png.header.color_type == SPNG_COLOR_TYPE_GRAYSCALE &&
         png.header.bit_depth == 8;
}

Result<DepthImage> decode_png_grey16(std::string_view bytes, DepthImage recycled) {
  OpenPng png(bytes);
  const bool is_grey = png.header.color_type == SPNG_COLOR_TYPE_GRAYSCALE;
  if (png.status == 0 && (png.header.bit_depth != 16 || !is_grey)) {
    return Error{fmt::format(
        "is {}-bit {}, but depth must be 16-bit grey. Export the raw depth, not a picture of it",
        png.header.bit_depth, is_grey ? "grey" : "colour")};
  }
  return png.decode(SPNG_FMT_PNG, 0, std::move(recycled));
}

Result<MaskImage> decode_png_grey8(std::string_view bytes, MaskImage recycled) {
  return OpenPng(bytes).decode(SPNG_FMT_PNG, 0, std::move(recycled));
}

Result<ColorImage> decode_png_rgb(std::string_view bytes, ColorImage recycled) {
  return OpenPng(bytes).decode(SPNG_FMT_RGB8, 0, std::move(recycled));
}

Result<RgbaImage> decode_png_rgba(std::string_view bytes) {
  return OpenPng(bytes).decode(SPNG_FMT_RGBA8, SPNG_DECODE_TRNS, RgbaImage());
}

std::string encode_png(const DepthImage& image) {
  return encode_as_png(image, 16, SPNG_COLOR_TYPE_GRAYSCALE);
}

std::string encode_png(const ColorImage& image) {
  return encode_as_png(image, 8, SPNG_COLOR_TYPE_TRUECOLOR);
}

std::string encode_png(const RgbaImage& image) {
  return encode_as_png(image, 8, SPNG_COLOR_TYPE_TRUECOLOR_ALPHA);
}

std::string encode_png(const MaskImage& image) {
  return encode_as_png(image, 8, SPNG_COLOR_TYPE_GRAYSCALE);
}

}  // namespace telemesh
