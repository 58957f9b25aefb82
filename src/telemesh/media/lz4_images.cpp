#include "telemesh/media/lz4_images.h"

#include <lz4.h>

#include <cstring>
#include <utility>

#include "telemesh/core/bytes.h"
#include "telemesh/media/image_codecs.h"

namespace telemesh {
namespace {

/// LZ4 has no entropy coder, so a byte with one noisy bit would cost all eight. In planes of one
/// bit for each pixel, only the noisy planes cost. The last says which pixels have a reading.
constexpr std::size_t kStepPlanes = 16;
constexpr std::size_t kDepthPlanes = kStepPlanes + 1;

/// Pixels are turned into planes and back in runs of so many groups of eight, with loops along the
/// run that the compiler vectorises.
constexpr std::size_t kRunGroups = 64;

/// One byte for each group, in eight rows.
using EightRows = std::array<std::array<std::uint8_t, kRunGroups>, 8>;

template <std::size_t Distance>
void swap_bits(EightRows& rows, std::uint8_t mask) {
#pragma GCC unroll 8
  for (std::size_t r = 0; r < 8; ++r) {
    if ((r & Distance) != 0) continue;
    for (std::size_t g = 0; g < kRunGroups; ++g) {
      const auto differing =
          static_cast<std::uint8_t>((rows[r][g] >> Distance ^ rows[r + Distance][g]) & mask);
      rows[r + Distance][g] ^= differing;
      rows[r][g] ^= static_cast<std::uint8_t>(differing << Distance);
    }
  }
}

/// Within each group, bit j of row i becomes bit i of row j.
void transpose_bits(EightRows& rows) {
  swap_bits<4>(rows, 0x0F);
  swap_bits<2>(rows, 0x33);
  swap_bits<1>(rows, 0x55);
}

/// A run's share of the planes.
struct PlaneRun {
  EightRows low{};
  EightRows high{};
  std::array<std::uint8_t, kRunGroups> readings{};

  std::uint8_t* plane(std::size_t p) {
    return p == kStepPlanes ? readings.data() : (p < 8 ? low : high)[p % 8].data();
  }
};

using PixelRun = std::array<std::uint16_t, 8 * kRunGroups>;

/// `last` is the reading before the run, and then its last.
PlaneRun planes_of_run(const PixelRun& pixels, std::uint16_t& last) {
  PlaneRun run;
  for (std::size_t at = 0; at < pixels.size(); ++at) {
    const std::uint16_t value = pixels[at] == 0 ? last : pixels[at];
    const auto step = static_cast<std::int16_t>(value - last);
    const auto folded = static_cast<std::uint16_t>(2 * step ^ step >> 15);
    run.low[at % 8][at / 8] = static_cast<std::uint8_t>(folded);
    run.high[at % 8][at / 8] = static_cast<std::uint8_t>(folded >> 8);
    run.readings[at / 8] |= static_cast<std::uint8_t>((pixels[at] != 0 ? 1 : 0) << at % 8);
    last = value;
  }
  transpose_bits(run.low);
  transpose_bits(run.high);
  return run;
}

PixelRun pixels_of_run(PlaneRun run, std::uint16_t& last) {
  transpose_bits(run.low);
  transpose_bits(run.high);
  // Steps are summed within each group first, so that only one sum in eight waits for another.
  std::array<std::array<std::uint16_t, kRunGroups>, 8> sums{};
  for (std::size_t g = 0; g < kRunGroups; ++g) {
    std::uint16_t sum = 0;
#pragma GCC unroll 8
    for (std::size_t i = 0; i < 8; ++i) {
      const auto folded = static_cast<std::uint16_t>(run.low[i][g] | run.high[i][g] << 8);
      sum += static_cast<std::uint16_t>(folded >> 1 ^ -(folded & 1));
      sums[i][g] = sum;
    }
  }
  std::array<std::uint16_t, kRunGroups> starts{};
  for (std::size_t g = 0; g < kRunGroups; ++g)
    starts[g] = std::exchange(last, static_cast<std::uint16_t>(last + sums[7][g]));
  PixelRun pixels{};
  for (std::size_t g = 0; g < kRunGroups; ++g) {
#pragma GCC unroll 8
    for (std::size_t i = 0; i < 8; ++i) {
      pixels[8 * g + i] =
          static_cast<std::uint16_t>((starts[g] + sums[i][g]) & -(run.readings[g] >> i & 1));
    }
  }
  return pixels;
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
  for (std::size_t at = 0; at < size; at += kRunGroups) {
    PixelRun some{};
    std::copy_n(&pixels[8 * at], std::min(some.size(), pixels.size() - 8 * at), some.begin());
    PlaneRun run = planes_of_run(some, last);
    for (std::size_t p = 0; p < kDepthPlanes; ++p)
      std::copy_n(run.plane(p), std::min(kRunGroups, size - at), &planes[p * size + at]);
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
  // The last run is read whole too.
  thread_local std::vector<std::uint8_t> kept_planes;
  kept_planes.resize(kDepthPlanes * size + kRunGroups);
  const std::span planes(kept_planes);
  if (!fills(*block, planes.first(kDepthPlanes * size))) return damaged_lz4();
  recycled.resize(width, height);
  const std::span<std::uint16_t> pixels = recycled.pixels();
  std::uint16_t last = 0;
  for (std::size_t at = 0; at < size; at += kRunGroups) {
    PlaneRun run;
    for (std::size_t p = 0; p < kDepthPlanes; ++p)
      std::memcpy(run.plane(p), &planes[p * size + at], kRunGroups);
    const PixelRun some = pixels_of_run(run, last);
    std::copy_n(some.begin(), std::min(some.size(), pixels.size() - 8 * at), &pixels[8 * at]);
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
