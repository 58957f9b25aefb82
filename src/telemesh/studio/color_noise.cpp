#include "telemesh/studio/color_noise.h"

#include <algorithm>
#include <array>
#include <cstring>

namespace telemesh {
namespace {

constexpr std::size_t kTableStarts = 8192;

/// A fixed count and a local copy let the compiler use vector instructions.
template <std::size_t Count>
void add_clamped(const std::int16_t* noise, std::uint8_t* values) {
  std::array<std::uint8_t, Count> block;
  std::memcpy(block.data(), values, Count);
  for (std::size_t i = 0; i < Count; ++i) {
    const auto sum = static_cast<std::int16_t>(block[i] + noise[i]);
    block[i] = static_cast<std::uint8_t>(std::clamp<std::int16_t>(sum, 0, 255));
  }
  std::memcpy(values, block.data(), Count);
}

}  // namespace

ColorNoise::ColorNoise(int width, float sigma, Random random) {
  if (sigma <= 0) return;
  table_.resize(kTableStarts + sizeof(Rgb) * static_cast<std::size_t>(width));
  for (std::int16_t& value : table_) {
    value = static_cast<std::int16_t>(round_to_int(sigma * random.normal()));
  }
}

void ColorNoise::add_to(ColorImage& image, Random random) const {
  if (table_.empty()) return;
  constexpr std::size_t kBlock = 64;
  const std::size_t count = sizeof(Rgb) * static_cast<std::size_t>(image.width());
  for (int y = 0; y < image.height(); ++y) {
    const std::int16_t* noise = &table_[random.index(kTableStarts)];
    auto* values = reinterpret_cast<std::uint8_t*>(image.row(y));
    std::size_t i = 0;
    for (; i + kBlock <= count; i += kBlock) add_clamped<kBlock>(noise + i, values + i);
    for (; i < count; ++i) add_clamped<1>(noise + i, values + i);
  }
}

}  // namespace telemesh
