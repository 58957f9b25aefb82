#include "telemesh/media/lz4_images.h"

#include <lz4.h>

#include "telemesh/core/bytes.h"
#include "telemesh/media/image_codecs.h"

namespace telemesh {
namespace {

/// LZ4 has no entropy coder, so a byte with one noisy bit would cost all eight. In planes of one
/// bit for each pixel, only the noisy planes cost. The last says which pixels have a reading.
constexpr std::size_t kStepPlanes = 16;
constexpr std::size_t kDepthPlanes = kStepPlanes + 1;

/// Bit j of byte i becomes bit i of byte j.
std::uint64_t transpose_bits(std::uint64_t bits) {
  const auto swap = [&](int distance, std::uint64_t mask) {
    const std::uint64_t differing = (bits ^ bits >> distance) & mask;
    bits ^= differing | differing << distance;
  };
  swap(7, 0x00AA00AA00AA00AA);
  swap(14, 0x0000CCCC0000CCCC);
  swap(28, 0x00000000F0F0F0F0);
  return bits;
}

std::size_t plane_size(int width, int height) {
  return (static_cast<std::size_t>(width) * static_cast<std::size_t>(height) + 7) / 8;
}

std::string compress_image(int width, int height, std::span<const std::uint8_t> data) {
  std::string bytes;
  ByteWriter writer(bytes);
  writer.write<std::uint16_t>(width);
  writer.write<std::uint16_t>(height);
  const std::size_t head = bytes.size();
  const int count = static_cast<int>(data.size());
  const int room = LZ4_compressBound(count);
  bytes.resize(head + room);
  bytes.resize(head + LZ4_compress_default(reinterpret_cast<const char*>(data.data()),
                                           bytes.data() + head, count, room));
  bytes.shrink_to_fit();
  return bytes;
}

Error damaged_lz4() { return {"is cut off or damaged (LZ4)"}; }

Result<std::string_view> block_of_image(std::string_view bytes, int width, int height) {
  ByteReader reader(bytes);
  const int stored_width = reader.read<std::uint16_t>();
  const int stored_height = reader.read<std::uint16_t>();
  if (reader.has_failed() || bytes.size() > LZ4_MAX_INPUT_SIZE) return damaged_lz4();
  if (stored_width != width || stored_height != height)
    return wrong_image_size(stored_width, stored_height, width, height);
  return reader.rest();
}

bool fills(std::string_view block, std::span<std::uint8_t> data) {
  return LZ4_decompress_safe(block.data(), reinterpret_cast<char*>(data.data()),
                             static_cast<int>(block.size()),
                             static_cast<int>(data.size())) == std::ssize(data);
}

}  // namespace

std::string pack_depth(const DepthImage& image) {
  const std::span<const std::uint16_t> pixels = image.pixels();
  const std::size_t size = plane_size(image.width(), image.height());
  std::vector<std::uint8_t> planes(kDepthPlanes * size);
  std::uint16_t last = 0;
  for (std::size_t at = 0; at < size; ++at) {
    std::array<std::uint16_t, 8> eight{};
    std::copy_n(&pixels[8 * at], std::min<std::size_t>(8, pixels.size() - 8 * at), eight.begin());
    std::uint64_t low = 0;
    std::uint64_t high = 0;
    unsigned readings = 0;
    for (std::size_t i = 0; i < 8; ++i) {
      const std::uint16_t value = eight[i] == 0 ? last : eight[i];
      const auto step = static_cast<std::int16_t>(value - last);
      const std::uint64_t folded = static_cast<std::uint16_t>(2 * step ^ step >> 15);
      low |= (folded & 0xFF) << 8 * i;
      high |= folded >> 8 << 8 * i;
      readings |= static_cast<unsigned>(eight[i] != 0) << i;
      last = value;
    }
    low = transpose_bits(low);
    high = transpose_bits(high);
    for (std::size_t bit = 0; bit < 8; ++bit) {
      planes[bit * size + at] = static_cast<std::uint8_t>(low >> 8 * bit);
      planes[(bit + 8) * size + at] = static_cast<std::uint8_t>(high >> 8 * bit);
    }
    planes[kStepPlanes * size + at] = static_cast<std::uint8_t>(readings);
  }
  return compress_image(image.width(), image.height(), planes);
}

std::string pack_mask(const MaskImage& image) {
  return compress_image(image.width(), image.height(), image.pixels());
}

Result<DepthImage> unpack_depth(std::string_view bytes, int width, int height,
                                DepthImage recycled) {
  const Result<std::string_view> block = block_of_image(bytes, width, height);
  if (!block) return block.error();
  const std::size_t size = plane_size(width, height);
  std::vector<std::uint8_t> planes(kDepthPlanes * size);
  if (!fills(*block, planes)) return damaged_lz4();
  recycled.resize(width, height);
  const std::span<std::uint16_t> pixels = recycled.pixels();
  std::uint16_t last = 0;
  for (std::size_t at = 0; at < size; ++at) {
    std::uint64_t low = 0;
    std::uint64_t high = 0;
#pragma GCC unroll 8
    for (std::size_t bit = 0; bit < 8; ++bit) {
      low |= std::uint64_t{planes[bit * size + at]} << 8 * bit;
      high |= std::uint64_t{planes[(bit + 8) * size + at]} << 8 * bit;
    }
    low = transpose_bits(low);
    high = transpose_bits(high);
    const unsigned readings = planes[kStepPlanes * size + at];
    std::array<std::uint16_t, 8> spare{};
    const bool is_whole = 8 * at + 8 <= pixels.size();
    std::uint16_t* const eight = is_whole ? &pixels[8 * at] : spare.data();
    // Readings come and go at random, so a branch would be mispredicted.
#pragma GCC unroll 8
    for (std::size_t i = 0; i < 8; ++i) {
      const std::uint64_t folded = (low >> 8 * i & 0xFF) | (high >> 8 * i & 0xFF) << 8;
      last = static_cast<std::uint16_t>(last + (folded >> 1 ^ -(folded & 1)));
      eight[i] = static_cast<std::uint16_t>(last & -(readings >> i & 1));
    }
    if (!is_whole) std::copy_n(eight, pixels.size() % 8, &pixels[8 * at]);
  }
  return recycled;
}

Result<MaskImage> unpack_mask(std::string_view bytes, int width, int height, MaskImage recycled) {
  const Result<std::string_view> block = block_of_image(bytes, width, height);
  if (!block) return block.error();
  recycled.resize(width, height);
  if (!fills(*block, recycled.pixels())) return damaged_lz4();
  return recycled;
}

}  // namespace telemesh
