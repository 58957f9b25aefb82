#pragma once

#include <string>
#include <string_view>

#include "telemesh/core/result.h"
#include "telemesh/geometry/image.h"

namespace telemesh {

/// No image may be larger than this along either side.
inline constexpr int kLargestImageSide = 16384;

Error image_too_large(std::int64_t width, std::int64_t height);

/// For a decoder that was told what size to expect.
Error wrong_image_size(int width, int height, int expected_width, int expected_height);

// Decoders go by the bytes, never by a file's name. An error's message reads on from the name of
// the file ("is cut off or damaged ..."). `recycled` lends its memory to the result.

/// 16-bit grey PNG.
Result<DepthImage> decode_depth(std::string_view bytes, DepthImage recycled = {});

/// JPEG, PNG or WebP, of any colour type. Transparency is dropped.
Result<ColorImage> decode_color(std::string_view bytes, ColorImage recycled = {});

/// Any colour image, as its brightness. What is transparent is not masked.
Result<MaskImage> decode_mask(std::string_view bytes, MaskImage recycled = {});

/// The opacity of a PNG or WebP image. Empty if the image has none.
Result<Image<std::uint8_t>> decode_alpha(std::string_view bytes);

std::string encode_png(const DepthImage& image);
std::string encode_png(const ColorImage& image);
std::string encode_png(const MaskImage& image);

/// Colour is kept at full resolution from quality 90 up.
std::string encode_jpeg(const ColorImage& image, int quality = 92);

}  // namespace telemesh
