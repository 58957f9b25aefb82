#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>

#include "telemesh/codec/binary_coder.h"

namespace telemesh {

/// Codes signed numbers whose size can be guessed, either way (docs/spectral-bitstream.md). It
/// starts from the chances of a Laplace distribution, and so suits messages too short to learn
/// from.
class ScaledNumbers {
 public:
  /// A guess counts in these to the 1.
  static constexpr std::uint32_t kOne = 16;
  /// Every number is within this of 0, whatever is decoded.
  static constexpr std::int32_t kLargest = (1 << 27) - 1;

  ScaledNumbers() {
    for (std::size_t level = 0; level < kLevels; ++level) {
      const std::uint32_t mean = ((2 + level % 2) << (level / 2)) * 6 / 5;
      for (BitModel& model : models_[level]) model = BitModel(65536 * mean / (mean + 2 * kOne), 12);
    }
  }

  /// `guess` is of the number's size.
  template <typename Coder>
  std::int32_t code(Coder& coder, std::int32_t value, std::uint32_t guess) {
    guess = std::clamp(guess, 1U, 1U << 29);
    const int octave = static_cast<int>(std::bit_width(guess)) - 1;
    const int shift = std::max(octave - 5, 0);
    auto& models = models_[2 * (octave - shift) + (((2 * guess) >> octave) & 1)];
    const auto size = static_cast<std::uint32_t>(std::abs(value));
    std::uint32_t high = 0;
    while (high < kLongestRun && coder.code(models[std::min(high, 3U)], (size >> shift) > high))
      ++high;
    if (high == kLongestRun) high += exp_golomb(coder, (size >> shift) - high);
    const std::uint64_t whole = (std::uint64_t{high} << shift) | coder.code_plain(size, shift);
    const auto result = static_cast<std::int32_t>(std::min<std::uint64_t>(whole, kLargest));
    return result != 0 && coder.code_plain(value < 0 ? 1 : 0, 1) != 0 ? -result : result;
  }

  template <typename Coder>
  static std::uint32_t exp_golomb(Coder& coder, std::uint32_t value) {
    int bits = 0;
    while (bits < 30 && coder.code_plain((value + 1) >> (bits + 1) != 0 ? 1 : 0, 1) != 0) ++bits;
    return ((1U << bits) | coder.code_plain(value + 1, bits)) - 1;
  }

 private:
  static constexpr std::size_t kLevels = 12;
  static constexpr std::uint32_t kLongestRun = 14;

  std::array<std::array<BitModel, 4>, kLevels> models_;
};

/// A guess for ScaledNumbers that follows the numbers that came.
class RecentSize {
 public:
  /// Each number moves it by 1 / 2^`slowness` of the way.
  explicit RecentSize(std::uint32_t first = 4 * ScaledNumbers::kOne, int slowness = 3)
      : sum_(std::uint64_t{first} << slowness), slowness_(slowness) {}

  [[nodiscard]] std::uint32_t guess() const {
    return static_cast<std::uint32_t>(sum_ >> slowness_);
  }

  void learn_size(std::uint64_t size) {
    sum_ += size - ((sum_ + (1U << slowness_) - 1) >> slowness_);
  }
  void learn(std::int32_t value) {
    learn_size(ScaledNumbers::kOne * static_cast<std::uint64_t>(std::abs(value)));
  }

  template <typename Coder>
  std::int32_t code(Coder& coder, ScaledNumbers& numbers, std::int32_t value) {
    value = numbers.code(coder, value, guess());
    learn(value);
    return value;
  }

 private:
  std::uint64_t sum_;
  int slowness_;
};

/// Keeps what a decoder adds up within the range of ScaledNumbers, with room for a difference.
inline std::int32_t within_coded_range(std::int64_t value) {
  return static_cast<std::int32_t>(
      std::clamp<std::int64_t>(value, -ScaledNumbers::kLargest / 2, ScaledNumbers::kLargest / 2));
}

}  // namespace telemesh
