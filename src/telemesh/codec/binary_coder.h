#pragma once

#include <array>
#include <cstdint>
#include <string>
#include <string_view>

#include "telemesh/core/bytes.h"

namespace telemesh {

/// The chance of a one in some context. It starts as the share of ones so far, and then forgets
/// slowly.
class BitModel {
 public:
  BitModel() = default;
  /// As if it had learnt this chance from `count` bits.
  BitModel(std::uint32_t chance, std::uint32_t count)
      : chance_(static_cast<std::uint16_t>(chance)), count_(static_cast<std::uint16_t>(count)) {}

  /// Out of 65536, and never 0.
  [[nodiscard]] std::uint32_t chance() const { return chance_; }

  /// How many bits it has learnt from, up to 255.
  [[nodiscard]] std::uint32_t count() const { return count_; }

  /// Takes another's chance, as if from at most two bits.
  void start_from(const BitModel& other) {
    chance_ = other.chance_;
    count_ = other.count_ < 2 ? other.count_ : 2;
  }

  void learn(bool bit) {
    const std::uint32_t rate = kRates[count_];
    chance_ = static_cast<std::uint16_t>(bit ? chance_ + (((65535U - chance_) * rate) >> 16)
                                             : chance_ - ((chance_ * rate) >> 16));
    count_ += count_ < kRates.size() - 1 ? 1 : 0;
  }

 private:
  static constexpr auto kRates = [] {
    std::array<std::uint16_t, 256> rates{};
    for (std::size_t n = 0; n < rates.size(); ++n) {
      rates[n] = static_cast<std::uint16_t>(131072 / (2 * n + 3));
    }
    return rates;
  }();

  std::uint16_t chance_ = 32768;
  std::uint16_t count_ = 0;
};

/// Binary arithmetic coding in integers, either way. The two ways have one interface, so that a
/// model is written once: code() takes the bit when encoding, and returns it in both cases.
template <bool IsEncoding>
class BinaryCoder {
 public:
  static constexpr bool kIsEncoding = IsEncoding;

  BinaryCoder()
    requires IsEncoding
  = default;

  explicit BinaryCoder(std::string_view bytes)
    requires(!IsEncoding)
      : input_(bytes) {
    for (int i = 0; i < 4; ++i) value_ = (value_ << 8) | input_.read<std::uint8_t>();
  }

  [[gnu::always_inline]] bool code(BitModel& model, bool bit) {
    bit = code_with(model.chance(), bit);
    model.learn(bit);
    return bit;
  }

  /// The lowest `bits` bits of a number, highest first, each as likely a one as a zero.
  std::uint32_t code_plain(std::uint32_t number, int bits) {
    std::uint32_t result = 0;
    for (int i = bits - 1; i >= 0; --i) {
      result = 2 * result + (code_with(32768, ((number >> i) & 1) != 0) ? 1 : 0);
    }
    return result;
  }

  std::string finish()
    requires IsEncoding
  {
    for (int shift = 24; shift >= 0; shift -= 8)
      output_.push_back(static_cast<char>(low_ >> shift));
    return std::move(output_);
  }

  /// Whether decoding needed more bytes than there were.
  [[nodiscard]] bool has_failed() const { return input_.has_failed(); }

 private:
  [[gnu::always_inline]] bool code_with(std::uint32_t chance, bool bit) {
    const auto split =
        low_ + static_cast<std::uint32_t>((std::uint64_t{high_ - low_} * chance) >> 16);
    if constexpr (!IsEncoding) bit = value_ <= split;
    high_ = bit ? split : high_;
    low_ = bit ? low_ : split + 1;
    while ((low_ ^ high_) >> 24 == 0) {
      if constexpr (IsEncoding) {
        output_.push_back(static_cast<char>(low_ >> 24));
      } else {
        value_ = (value_ << 8) | input_.read<std::uint8_t>();
      }
      low_ <<= 8;
      high_ = (high_ << 8) | 0xFF;
    }
    return bit;
  }

  std::uint32_t low_ = 0;
  std::uint32_t high_ = 0xFFFFFFFF;
  std::uint32_t value_ = 0;
  std::string output_;
  ByteReader input_{{}};
};

using BinaryEncoder = BinaryCoder<true>;
using BinaryDecoder = BinaryCoder<false>;

}  // namespace telemesh
