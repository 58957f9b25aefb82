#pragma once

#include <algorithm>
#include <cstdint>

#include "telemesh/geometry/image.h"

namespace telemesh {

/// The mean of an image over any square, in constant time. It keeps its memory.
class SummedArea {
 public:
  /// `value(x, y)` is from 0 to 1.
  template <typename Value>
  void assign(int width, int height, Value value) {
    sums_.resize(width + 1, height + 1);
    std::fill_n(sums_.row(0), width + 1, 0);
    for (int y = 0; y < height; ++y) {
      const std::uint32_t* above = sums_.row(y);
      std::uint32_t* row = sums_.row(y + 1);
      std::uint32_t along = row[0] = 0;
      for (int x = 0; x < width; ++x) {
        along += static_cast<std::uint32_t>(static_cast<int>(value(x, y) * kOne));
        row[x + 1] = above[x + 1] + along;
      }
    }
  }

  /// The mean within `radius` of a pixel of the image. What lies beyond the image counts as 0.
  [[nodiscard]] float mean(int x, int y, int radius) const {
    const int left = std::max(x - radius, 0);
    const int right = std::min(x + radius + 1, sums_.width() - 1);
    const std::uint32_t* top = sums_.row(std::max(y - radius, 0));
    const std::uint32_t* bottom = sums_.row(std::min(y + radius + 1, sums_.height() - 1));
    const auto side = static_cast<float>(2 * radius + 1);
    return static_cast<float>(bottom[right] - bottom[left] - top[right] + top[left]) /
           (kOne * side * side);
  }

 private:
  static constexpr float kOne = 256;
  Image<std::uint32_t> sums_;
};

}  // namespace telemesh
