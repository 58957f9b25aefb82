#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>
#include <cstring>
#include <string>
#include <string_view>
#include <type_traits>

#include "telemesh/codec/binary_coder.h"

namespace telemesh {

/// How often each of 16 symbols came in some context. Old ones count for less.
class SymbolModel {
 public:
  static constexpr std::uint32_t kSymbols = 16;

  SymbolModel() = default;
  explicit constexpr SymbolModel(const std::array<std::int16_t, kSymbols>& counts) {
    std::int16_t sum = 0;
    for (std::uint32_t s = 0; s < kSymbols; ++s)
      ends_[s] = sum = static_cast<std::int16_t>(sum + counts[s]);
  }

  [[nodiscard]] std::uint32_t total() const { return end(kSymbols - 1); }
  [[nodiscard]] std::uint32_t start(std::uint32_t symbol) const {
    return symbol == 0 ? 0 : end(symbol - 1);
  }
  [[nodiscard]] std::uint32_t end(std::uint32_t symbol) const {
    return static_cast<std::uint32_t>(ends_[symbol]);
  }

  /// The symbol whose share of the total holds `count`.
  [[nodiscard]] std::uint32_t find(std::uint32_t count) const {
    const auto wanted = static_cast<std::int16_t>(std::min(count, total() - 1));
    std::int16_t symbol = 0;
    for (const std::int16_t limit : ends_)
      symbol = static_cast<std::int16_t>(symbol + (limit <= wanted ? 1 : 0));
    return static_cast<std::uint32_t>(symbol);
  }

  void learn(std::uint32_t symbol) {
    const bool is_full = total() + kStep > kMostTotal;
    const auto first = static_cast<std::int16_t>(symbol);
    for (std::uint32_t s = 0; s < kSymbols; ++s) {
      ends_[s] = static_cast<std::int16_t>(ends_[s] + (kIndices[s] >= first ? kStep : 0));
    }
    if (is_full) halve();
  }

 private:
  void halve() {
    // Adding its index keeps every symbol's count above zero.
    for (std::uint32_t s = 0; s < kSymbols; ++s) {
      ends_[s] = static_cast<std::int16_t>((ends_[s] + kIndices[s] + 1) >> 1);
    }
  }

  static constexpr std::int16_t kStep = 24;
  static constexpr std::uint32_t kMostTotal = 32000;
  static constexpr std::array<std::int16_t, kSymbols> kIndices = {0, 1, 2,  3,  4,  5,  6,  7,
                                                                  8, 9, 10, 11, 12, 13, 14, 15};

  std::array<std::int16_t, kSymbols> ends_ = {4,  8,  12, 16, 20, 24, 28, 32,
                                              36, 40, 44, 48, 52, 56, 60, 64};
};

/// What a coder reads when it encodes, and fills when it decodes.
template <bool IsEncoding, typename T>
using Coded = std::conditional_t<IsEncoding, const T, T>;

/// Two streams, either way: an arithmetic one of bits and symbols, and one of plain bits. Like
/// BinaryCoder, each function takes the value when encoding, and returns it in both cases. Unlike
/// it, this codes a whole symbol in a step, which makes large numbers several times quicker.
template <bool IsEncoding>
class RangeCoder {
 public:
  RangeCoder()
    requires IsEncoding
  = default;

  RangeCoder(std::string_view arithmetic, std::string_view plain)
    requires(!IsEncoding)
      : arithmetic_(arithmetic), plain_(plain) {
    for (int half = 0; half < 2; ++half) {
      value_ = (value_ << 16) | next_two_bytes();
      arithmetic_at_ += 2;
    }
  }

  [[gnu::always_inline]] bool bit(BitModel& model, bool value) {
    const std::uint32_t split = (range_ >> 16) * model.chance();
    if constexpr (!IsEncoding) value = value_ < split;
    narrow(value ? 0 : split, value ? split : range_ - split);
    model.learn(value);
    return value;
  }

  [[gnu::always_inline]] std::uint32_t symbol(SymbolModel& model, std::uint32_t value) {
    const std::uint32_t unit = range_ / model.total();
    if constexpr (!IsEncoding) value = model.find(value_ / unit);
    const std::uint32_t start = model.start(value);
    narrow(start * unit, (model.end(value) - start) * unit);
    model.learn(value);
    return value;
  }

  /// The lowest `count` bits, which are at most 32.
  [[gnu::always_inline]] std::uint32_t plain(std::uint32_t value, int count) {
    const std::uint64_t mask = (std::uint64_t{1} << count) - 1;
    const std::size_t byte = plain_at_ / 8;
    if constexpr (IsEncoding) {
      if (byte + 8 > plain_.size()) [[unlikely]]
        plain_.resize(2 * byte + 64);
      pending_ |= (value & mask) << (plain_at_ % 8);
      const std::uint64_t word = pending_;
      plain_at_ += count;
      pending_ >>= 8 * (plain_at_ / 8 - byte);
      std::memcpy(plain_.data() + byte, &word, 8);
      return static_cast<std::uint32_t>(value & mask);
    } else {
      std::uint64_t word = 0;
      if (byte + 8 <= plain_.size()) [[likely]] {
        std::memcpy(&word, plain_.data() + byte, 8);
      } else if (byte < plain_.size()) {
        std::memcpy(&word, plain_.data() + byte, plain_.size() - byte);
      }
      word >>= plain_at_ % 8;
      plain_at_ += count;
      return static_cast<std::uint32_t>(word & mask);
    }
  }

  bool flag(bool value) { return plain(value ? 1 : 0, 1) != 0; }

  float real(float value) {
    return std::bit_cast<float>(plain(std::bit_cast<std::uint32_t>(value), 32));
  }

  /// A number in plain groups of three bits, the lowest first, each with a fourth that says whether
  /// more follow.
  std::uint32_t number(std::uint32_t value) {
    std::uint32_t result = 0;
    for (int shift = 0; shift < 32; shift += 3) {
      const std::uint32_t rest = value >> shift;
      const std::uint32_t group = plain((rest & 7) | (rest > 7 ? 8 : 0), 4);
      result |= (group & 7) << shift;
      if (group < 8) break;
    }
    return result;
  }

  /// Its size, and then its bytes from the next whole byte.
  void text(Coded<IsEncoding, std::string>& bytes) {
    const std::size_t size = number(static_cast<std::uint32_t>(bytes.size()));
    if (size == 0) return;
    plain(0, static_cast<int>((8 - plain_at_ % 8) % 8));
    if constexpr (IsEncoding) {
      plain_.resize(plain_at_ / 8);
      plain_ += bytes;
    } else {
      if (!has_plain_bits(std::uint64_t{8} * size)) return;
      bytes = plain_.substr(plain_at_ / 8, size);
    }
    plain_at_ += std::uint64_t{8} * size;
  }

  /// Fails unless this many plain bits are left. Ask before allocating.
  bool has_plain_bits(std::uint64_t count) {
    if (!IsEncoding && plain_at_ + count > std::uint64_t{8} * plain_.size()) fail();
    return !has_failed();
  }

  /// For a decoder that met an impossible value.
  void fail() { has_failed_ = true; }

  /// Also true once decoding has needed more bytes than there were.
  [[nodiscard]] bool has_failed() const {
    return !IsEncoding && (has_failed_ || arithmetic_at_ > arithmetic_.size() + 4 ||
                           plain_at_ > std::uint64_t{8} * plain_.size());
  }

  /// About how many have been written.
  [[nodiscard]] std::uint64_t bits() const {
    return std::uint64_t{8} * arithmetic_.size() + std::countl_zero(range_) + plain_at_;
  }

  struct Streams {
    std::string arithmetic;
    std::string plain;
  };

  Streams finish()
    requires IsEncoding
  {
    // A decoder reads zeros after the end, so one more byte lands it inside the range.
    if (range_ != kWholeRange) narrow((0U - value_) % kLeastRange, kLeastRange - 1);
    plain_.resize((plain_at_ + 7) / 8);
    return {std::move(arithmetic_), std::move(plain_)};
  }

 private:
  static constexpr std::uint32_t kWholeRange = 0xFFFFFFFF;
  static constexpr std::uint32_t kLeastRange = 1U << 24;

  [[gnu::always_inline]] void narrow(std::uint32_t start, std::uint32_t size) {
    range_ = size;
    if constexpr (IsEncoding) {
      value_ += start;
      if (value_ < start) carry();
      for (; range_ < kLeastRange; range_ <<= 8, value_ <<= 8) {
        arithmetic_.push_back(static_cast<char>(value_ >> 24));
      }
    } else {
      const int shift = std::countl_zero(range_ | 1) & 24;
      value_ = ((value_ - start) << shift) | (next_two_bytes() >> (16 - shift));
      range_ <<= shift;
      arithmetic_at_ += shift / 8;
    }
  }

  void carry() {
    for (auto byte = arithmetic_.rbegin(); byte != arithmetic_.rend(); ++byte) {
      *byte = static_cast<char>(static_cast<std::uint8_t>(*byte) + 1);
      if (*byte != 0) break;
    }
  }

  [[nodiscard]] std::uint32_t next_two_bytes() const {
    const auto byte = [&](std::size_t at) -> std::uint32_t {
      return static_cast<std::uint8_t>(arithmetic_[at]);
    };
    if (arithmetic_at_ + 2 <= arithmetic_.size()) [[likely]] {
      return (byte(arithmetic_at_) << 8) | byte(arithmetic_at_ + 1);
    }
    return arithmetic_at_ < arithmetic_.size() ? byte(arithmetic_at_) << 8 : 0;
  }

  using Bytes = std::conditional_t<IsEncoding, std::string, std::string_view>;
  Bytes arithmetic_;
  Bytes plain_;
  /// The low end of the range when encoding, and how far above it the code is when decoding.
  std::uint32_t value_ = 0;
  std::uint32_t range_ = kWholeRange;
  std::size_t arithmetic_at_ = 0;
  std::uint64_t plain_at_ = 0;
  std::uint64_t pending_ = 0;
  bool has_failed_ = false;
};

using RangeEncoder = RangeCoder<true>;
using RangeDecoder = RangeCoder<false>;

}  // namespace telemesh
