#include "telemesh/reconstruction/mask_growth.h"

namespace telemesh {

void bridge_dropouts(const DepthImage& depth, const PixelRect& rect, float px_times_reading,
                     MaskImage& mask) {
  for (int y = rect.y; y < rect.y + rect.height; ++y) {
    int last_masked = -1;
    for (int x = rect.x; x < rect.x + rect.width; ++x) {
      if (depth(x, y) == 0) continue;
      const bool is_performer = is_masked(mask(x, y));
      const int gap = x - last_masked - 1;
      if (is_performer && last_masked >= 0 && gap > 0 &&
          static_cast<float>(gap * depth(x, y)) < px_times_reading) {
        std::fill_n(&mask(last_masked + 1, y), gap, 255);
      }
      last_masked = is_performer ? x : -1;
    }
  }
}

void grow_into_blocked(const DepthImage& depth, const Image<std::uint8_t>& stage_is_seen,
                       const PixelRect& rect, MaskImage& mask) {
  const auto try_pixel = [&](int x, int y) {
    if (depth(x, y) == 0 && stage_is_seen(x, y) != 0) {
      mask(x, y) |= mask(x - 1, y) | mask(x + 1, y) | mask(x, y - 1) | mask(x, y + 1);
    }
  };
  // One sweep up and one down, each along the rows both ways, reach all of a compact shape.
  for (const bool upward : {true, false}) {
    for (int row = 1; row + 1 < rect.height; ++row) {
      const int y = upward ? rect.y + rect.height - 1 - row : rect.y + row;
      for (int x = rect.x + 1; x + 1 < rect.x + rect.width; ++x) try_pixel(x, y);
      for (int x = rect.x + rect.width - 2; x > rect.x; --x) try_pixel(x, y);
    }
  }
}

}  // namespace telemesh
