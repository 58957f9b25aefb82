#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "telemesh/core/result.h"

struct OpusEncoder;
struct OpusDecoder;

namespace telemesh {

/// Sound in a stream has one channel at this rate, in packets of 20 ms.
inline constexpr int kSoundRate = 48'000;
inline constexpr int kSamplesInPacket = 960;

class SoundEncoder {
 public:
  explicit SoundEncoder(int bits_per_second = 48'000);

  /// Takes kSamplesInPacket samples.
  std::string encode(std::span<const std::int16_t> samples);

  /// A sample comes out of the decoder this many samples later than it went in.
  [[nodiscard]] int delay_samples() const;

 private:
  std::unique_ptr<OpusEncoder, void (*)(OpusEncoder*)> encoder_;
};

class SoundDecoder {
 public:
  SoundDecoder();

  Result<std::vector<std::int16_t>> decode(std::string_view packet);

 private:
  std::unique_ptr<OpusDecoder, void (*)(OpusDecoder*)> decoder_;
};

}  // namespace telemesh
