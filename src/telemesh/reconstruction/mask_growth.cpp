#include "telemesh/reconstruction/mask_growth.h"

#include <cstring>

namespace telemesh {

namespace {

bool has_any_of_eight(const std::uint8_t* bytes) {
  std::uint64_t all = 0;
  std::memcpy(&all, bytes, sizeof(all));
  return all != 0;
}

}  // namespace

// These take each row's pointers first. A store of a byte could change anything, so the compiler
// would load the images' own again for every pixel.

void bridge_dropouts(const DepthImage& depth, const PixelRect& rect, float px_times_reading,
                     MaskImage& mask) {
  for (int y = rect.y; y < rect.y + rect.height; ++y) {
    const std::uint16_t* readings = depth.row(y) + rect.x;
    std::uint8_t* const row = mask.row(y) + rect.x;
    int last_masked = -1;
    for (int x = 0, end = rect.width; x < end; ++x) {
      // Most of a row is far from the performer.
      while (last_masked < 0 && x + 8 < end && !has_any_of_eight(row + x)) x += 8;
      if (readings[x] == 0) continue;
      const bool is_performer = is_masked(row[x]);
      const int gap = x - last_masked - 1;
      if (is_performer && last_masked >= 0 && gap > 0 &&
          static_cast<float>(gap * readings[x]) < px_times_reading) {
        std::fill_n(row + last_masked + 1, gap, 255);
      }
      last_masked = is_performer ? x : -1;
    }
  }
}

void grow_into_blocked(const DepthImage& depth, const Image<std::uint8_t>& stage_is_seen,
                       const PixelRect& rect, MaskImage& mask) {
  const int last = rect.width - 1;
  // One sweep up and one down, each along the rows both ways, reach all of a compact shape.
  for (const bool upward : {true, false}) {
    for (int count = 1; count + 1 < rect.height; ++count) {
      const int y = upward ? rect.y + rect.height - 1 - count : rect.y + count;
      const std::uint16_t* readings = depth.row(y) + rect.x;
      const std::uint8_t* is_seen = stage_is_seen.row(y) + rect.x;
      const std::uint8_t* above = mask.row(y - 1) + rect.x;
      const std::uint8_t* below = mask.row(y + 1) + rect.x;
      std::uint8_t* const row = mask.row(y) + rect.x;
      const auto gain = [=](int x) {
        const auto blocked = static_cast<std::uint8_t>(
            -(static_cast<int>(readings[x] == 0) & static_cast<int>(is_seen[x] != 0)));
        return static_cast<std::uint8_t>(blocked & ~row[x] &
                                         (row[x - 1] | row[x + 1] | above[x] | below[x]));
      };
      // Growth begins at few pixels, and finding those is vectorised.
      constexpr int kRun = 32;
      for (int first = 1; first < last; first += kRun) {
        const int end = std::min(first + kRun, last);
        std::uint8_t any = 0;
        for (int x = first; x < end; ++x) any |= gain(x);
        for (int x = first; any != 0 && x < end; ++x) {
          for (int back = x; back > 0 && gain(back) != 0; --back) row[back] |= gain(back);
        }
      }
    }
  }
}

}  // namespace telemesh
