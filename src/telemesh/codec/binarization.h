#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>
#include <vector>

#include "telemesh/codec/model_coding.h"
#include "telemesh/codec/range_coder.h"

namespace telemesh {

/// 0, 1, -1, 2, -2 and so on become 0, 1, 2, 3, 4.
inline std::uint32_t fold_sign(std::int32_t value) {
  return (static_cast<std::uint32_t>(-value) << 1) ^ static_cast<std::uint32_t>(-value >> 31);
}

inline std::int32_t unfold_sign(std::uint32_t folded) {
  return static_cast<std::int32_t>((folded & 1) != 0 ? (folded >> 1) + 1 : 0U - (folded >> 1));
}

/// Turns numbers into bits in one of the five ways of docs/model-bitstream.md, either way.
template <bool IsEncoding>
class NumberCoder {
 public:
  static constexpr std::size_t kLanes = 8;
  /// Every number is below 2^kWidest, whatever is decoded.
  static constexpr int kWidest = 30;

  /// `width` is that of kFixedLength.
  NumberCoder(RangeCoder<IsEncoding>& coder, Binarization binarization, int width = kWidest)
      : coder_(coder), binarization_(binarization), width_(std::min(width, kWidest)) {
    if (binarization == Binarization::kExpGolomb) {
      symbols_.assign(kLanes * kLevels,
                      SymbolModel({24, 36, 28, 22, 16, 12, 9, 12, 8, 5, 5, 4, 2, 2, 2, 2}));
    } else if (binarization == Binarization::kArithmetic) {
      symbols_.resize(kLanes * kLengthContexts + 1);
      digits_.resize(std::size_t{1} << kLongestLearnt);
    }
  }

  /// Numbers of one `lane` are alike. `expected` is a guess at the number's size.
  [[gnu::always_inline]] std::uint32_t number(std::uint32_t value, std::size_t lane,
                                              float expected) {
    if (binarization_ == Binarization::kExpGolomb) return golomb(value, lane, expected);
    return other(value, lane);
  }

  /// One of `count` cases, which are at most 16.
  std::uint32_t choice(SymbolModel& model, std::uint32_t value, std::uint32_t count) {
    if (is_arithmetic()) return std::min(coder_.symbol(model, value), count - 1);
    // Truncated binary: the first cases take a bit less than the rest.
    const int bits = static_cast<int>(std::bit_width(count)) - 1;
    const std::uint32_t short_cases = (2U << bits) - count;
    const std::uint32_t head =
        coder_.plain(value < short_cases ? value : (value + short_cases) / 2, bits);
    return head < short_cases ? head
                              : 2 * head + coder_.plain(value + short_cases, 1) - short_cases;
  }

  bool flag(BitModel& model, bool value) {
    return is_arithmetic() ? coder_.bit(model, value) : coder_.flag(value);
  }

  [[nodiscard]] bool has_failed() const { return coder_.has_failed(); }
  void fail() { coder_.fail(); }

  /// The bits of the largest number that kFixedLength has met.
  [[nodiscard]] int widest() const { return static_cast<int>(std::bit_width(all_bits_)); }

 private:
  static constexpr std::uint32_t kMask = (1U << kWidest) - 1;
  static constexpr std::size_t kLevels = 16;
  static constexpr std::size_t kLengthContexts = 3;
  static constexpr int kLongestLearnt = 15;

  [[nodiscard]] bool is_arithmetic() const { return binarization_ >= Binarization::kArithmetic; }

  std::uint32_t other(std::uint32_t value, std::size_t lane) {
    switch (binarization_) {
      case Binarization::kFixedLength:
        all_bits_ |= value;
        return coder_.plain(value, width_);
      case Binarization::kBpc:
        return prefixed(value);
      case Binarization::kFourBit:
        return coder_.number(value) & kMask;
      default:
        return learnt(value, lane);
    }
  }

  /// The length in four bits, of which 15 has four more, and then all but the leading one.
  std::uint32_t prefixed(std::uint32_t value) {
    const auto wanted = static_cast<std::uint32_t>(std::bit_width(value));
    std::uint32_t length = coder_.plain(std::min(wanted, 15U), 4);
    if (length == 15) length += coder_.plain(wanted - 15, 4);
    return length == 0 ? 0
                       : (1U << (length - 1)) | coder_.plain(value, static_cast<int>(length) - 1);
  }

  /// The length, and then each digit in the context of those before, so that it learns whole
  /// numbers that come again.
  std::uint32_t learnt(std::uint32_t value, std::size_t lane) {
    const auto wanted = static_cast<std::uint32_t>(std::bit_width(value));
    const std::size_t context = last_length_ == 0 ? 0 : last_length_ <= 3 ? 1 : 2;
    std::uint32_t length =
        coder_.symbol(symbols_[lane * kLengthContexts + context], std::min(wanted, 15U));
    if (length == 15) length += coder_.symbol(symbols_.back(), wanted - 15);
    last_length_ = length;
    if (length == 0) return 0;
    const int digits = static_cast<int>(length) - 1;
    if (length > kLongestLearnt) return (1U << digits) | coder_.plain(value, digits);
    std::uint32_t result = 1;
    for (int digit = digits - 1; digit >= 0; --digit) {
      BitModel& model = digits_[(1U << digits) + result];
      result = 2 * result + (coder_.bit(model, ((value >> digit) & 1) != 0) ? 1 : 0);
    }
    return result;
  }

  /// A symbol for zero or for a bucket, whose widths double, and then plain bits within it. The
  /// buckets are scaled to the expected size, which is also the context.
  [[gnu::always_inline]] std::uint32_t golomb(std::uint32_t value, std::size_t lane,
                                              float expected) {
    static constexpr std::array<std::uint8_t, 16> kStarts = {0, 0,  1,  2,  3,  4,  5,  6,
                                                             8, 10, 12, 16, 24, 32, 64, 128};
    static constexpr std::array<std::uint8_t, 16> kBits = {0, 0, 0, 0, 0, 0, 0, 1,
                                                           1, 1, 2, 3, 3, 5, 6, 0};
    static constexpr auto kBuckets = [] {
      std::array<std::uint8_t, 129> buckets{};
      for (std::uint8_t bucket = 1; bucket < 16; ++bucket) {
        std::fill(buckets.begin() + kStarts[bucket], buckets.end(), bucket);
      }
      return buckets;
    }();
    // Half octaves from 1/8 up: a float's exponent and the first bit after it.
    const int halves =
        std::clamp(static_cast<int>(std::bit_cast<std::uint32_t>(expected) >> 22) - 2 * 124, 0, 55);
    const int shift = std::max(halves / 2 - 4, 0);
    const auto level = static_cast<std::size_t>(std::min(halves, 14 + halves % 2));
    std::uint32_t bucket = 0;
    if (IsEncoding && value != 0) bucket = kBuckets[std::min((value - 1) >> shift, 128U)];
    bucket = coder_.symbol(symbols_[lane * kLevels + level], bucket);
    const std::uint32_t start = (std::uint32_t{kStarts[bucket]} << shift) + (bucket == 0 ? 0 : 1);
    if (bucket == 15) [[unlikely]]
      return (start + prefixed(value - start)) & kMask;
    return (start + coder_.plain(value - start, bucket == 0 ? 0 : shift + kBits[bucket])) & kMask;
  }

  RangeCoder<IsEncoding>& coder_;
  Binarization binarization_;
  int width_;
  std::uint32_t all_bits_ = 0;
  std::uint32_t last_length_ = 0;
  std::vector<SymbolModel> symbols_;
  std::vector<BitModel> digits_;
};

template <bool IsEncoding>
Binarization code_binarization(RangeCoder<IsEncoding>& coder, Binarization binarization) {
  binarization =
      static_cast<Binarization>(coder.plain(static_cast<std::uint32_t>(binarization), 3));
  if (binarization <= Binarization::kExpGolomb) return binarization;
  coder.fail();
  return Binarization::kBpc;
}

/// Calls `work` with a NumberCoder. To find a fixed length, the encoder calls it once before.
template <bool IsEncoding, typename Work>
void with_numbers(RangeCoder<IsEncoding>& coder, Binarization binarization, const Work& work) {
  int width = 0;
  if (binarization == Binarization::kFixedLength) {
    if constexpr (IsEncoding) {
      RangeEncoder scratch;
      NumberCoder<true> rehearsal(scratch, binarization, 0);
      work(rehearsal);
      width = rehearsal.widest();
    }
    width = static_cast<int>(coder.plain(width, 5));
  }
  NumberCoder<IsEncoding> numbers(coder, binarization, width);
  work(numbers);
}

}  // namespace telemesh
