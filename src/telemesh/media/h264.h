#pragma once

#include <memory>
#include <string>
#include <string_view>

#include "telemesh/core/result.h"
#include "telemesh/geometry/image.h"

namespace telemesh {

struct H264Options {
  /// x264's constant rate factor: lower is better, and 6 less is about twice the bytes.
  int rate_factor = 24;
  /// Quality gives way to stay below this. 0 is no limit.
  int most_bits_per_second = 0;
  /// For that limit.
  int frames_per_second = 30;
  /// What earlier groups have sent beyond the limit, which this one makes up for.
  double debt_bits = 0;

  /// How far a stream may run ahead of its limit, as a key frame does.
  [[nodiscard]] int burst_bits() const { return most_bits_per_second / 3; }
};

/// One group of H.264 for WebCodecs: baseline, Annex B, full range, and a packet for each picture
/// with no delay. The first picture is the only key frame.
class H264Encoder {
 public:
  /// The sides must be even.
  H264Encoder(int width, int height, const H264Options& options = {});
  H264Encoder(const H264Encoder&) = delete;
  H264Encoder& operator=(const H264Encoder&) = delete;
  ~H264Encoder();

  std::string encode(const ColorImage& picture);

 private:
  struct State;
  std::unique_ptr<State> state_;
};

/// Decodes what H264Encoder makes, from any key frame on.
class H264Decoder {
 public:
  H264Decoder();
  H264Decoder(const H264Decoder&) = delete;
  H264Decoder& operator=(const H264Decoder&) = delete;
  ~H264Decoder();

  Status decode(std::string_view packet);

  /// Only after decode() has succeeded.
  [[nodiscard]] ColorImage picture() const;
  [[nodiscard]] Eigen::Vector2i size() const;

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace telemesh
