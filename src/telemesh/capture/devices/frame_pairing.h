#pragma once

#include <cstdint>
#include <deque>
#include <string>

#include "telemesh/capture/device.h"

namespace telemesh {

/// Joins depth and colour that arrive apart, stamped by one clock. Depth waits for the colour of
/// its instant, but only until the next depth comes.
class FramePairing {
 public:
  FramePairing(bool expects_color, int fps)
      : expects_color_(expects_color), period_us_(1'000'000 / std::max(fps, 1)) {}

  void add_depth(std::int64_t timestamp_us, DepthImage depth);
  /// One of `color` and `jpeg` is empty.
  void add_color(std::int64_t timestamp_us, ColorImage color, std::string jpeg = {});

  /// Moves the oldest depth that is ready into `frame`, with the nearest colour if any is within
  /// two frames of it. With `is_last`, depth does not wait.
  bool take(DeviceFrame& frame, bool is_last = false);

 private:
  bool expects_color_;
  std::int64_t period_us_;
  std::deque<CameraFrame> depths_;
  std::deque<DeviceFrame> colors_;
};

}  // namespace telemesh
