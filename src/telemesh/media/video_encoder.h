#pragma once

#include <functional>
#include <memory>
#include <string_view>

#include "telemesh/geometry/image.h"

namespace telemesh {

/// Encodes pictures as H.264 in fragmented MP4, which is written front to back with no seeking.
class Mp4Encoder {
 public:
  /// The sides must be even. `write` receives the file's bytes as they are made, and may throw.
  Mp4Encoder(int width, int height, int frames_per_second,
             std::function<void(std::string_view)> write);
  Mp4Encoder(const Mp4Encoder&) = delete;
  Mp4Encoder& operator=(const Mp4Encoder&) = delete;
  ~Mp4Encoder();

  void add(const ColorImage& picture);
  void finish();

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace telemesh
