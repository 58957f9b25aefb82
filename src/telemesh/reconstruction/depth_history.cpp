#include "telemesh/reconstruction/depth_history.h"

#include <algorithm>

namespace telemesh {
namespace {

constexpr int kTileSide = 8;
// Movement below this is not told from noise. It bounds how far a slow surface can lag.
constexpr float kStillWithinM = 0.001F;

/// How a tile's readings differ from an earlier frame's.
struct TileChange {
  float sum_m = 0;
  float squares_m2 = 0;
  float agreeing = 0;
  float jumping = 0;

  [[nodiscard]] bool is_still() const {
    if (agreeing < 3 || jumping > 2 + 0.25F * agreeing) return false;
    const float mean_m = sum_m / agreeing;
    const float variance_m2 = std::max(squares_m2 / agreeing - mean_m * mean_m, 0.0F);
    return std::abs(mean_m) < kStillWithinM + 3 * std::sqrt(variance_m2 / agreeing);
  }
};

}  // namespace

void DepthHistory::add_still_tiles(const Held& now, const Held& then, float noise_m,
                                   const Image<float>& coverage) {
  const float jump_m = 6 * noise_m + 4 * kStillWithinM;
  // What both crops cover, in the pixels of the whole image, to which the tiles are fixed.
  const int left = std::max(now.crop.x, then.crop.x);
  const int top = std::max(now.crop.y, then.crop.y);
  const int right = std::min(now.crop.x + now.crop.width, then.crop.x + then.crop.width);
  const int bottom = std::min(now.crop.y + now.crop.height, then.crop.y + then.crop.height);
  const auto for_each_earlier_reading = [&](int tile_x, int tile_y, auto visit) {
    for (int y = std::max(tile_y, top); y < std::min(tile_y + kTileSide, bottom); ++y) {
      for (int x = std::max(tile_x, left); x < std::min(tile_x + kTileSide, right); ++x) {
        const float earlier_m = then.depth_m(x - then.crop.x, y - then.crop.y);
        if (earlier_m > 0) visit(x - now.crop.x, y - now.crop.y, earlier_m);
      }
    }
  };
  for (int tile_y = top - top % kTileSide; tile_y < bottom; tile_y += kTileSide) {
    for (int tile_x = left - left % kTileSide; tile_x < right; tile_x += kTileSide) {
      TileChange change;
      for_each_earlier_reading(tile_x, tile_y, [&](int x, int y, float earlier_m) {
        const float step_m = now.depth_m(x, y) - earlier_m;
        if (std::abs(step_m) < jump_m) {
          change = {change.sum_m + step_m, change.squares_m2 + step_m * step_m, change.agreeing + 1,
                    change.jumping};
        } else if (now.depth_m(x, y) > 0 || coverage(x, y) == 0) {
          ++change.jumping;
        }
      });
      if (!change.is_still()) continue;
      for_each_earlier_reading(tile_x, tile_y, [&](int x, int y, float earlier_m) {
        const float count = counts_(x, y);
        if (count > 0 ? std::abs(sums_m_(x, y) - count * earlier_m) < count * jump_m
                      : coverage(x, y) > 0.5F) {
          sums_m_(x, y) += earlier_m;
          ++counts_(x, y);
        }
      });
    }
  }
}

void DepthHistory::steady(int number, float noise_m, const PixelRect& crop,
                          const Image<float>& coverage, Image<float>& depth_m) {
  const auto slot = [&](int frame) -> Held& {
    return held_[static_cast<unsigned>(frame) % held_.size()];
  };
  Held& now = slot(number);
  now.number = number;
  now.crop = crop;
  for (Image<float>* copy : {&now.depth_m, &sums_m_, &counts_})
    copy->resize(crop.width, crop.height);
  for (Held& unused : held_) {
    if (!unused.number) unused.depth_m.resize(crop.width, crop.height);
  }
  std::ranges::copy(depth_m.pixels(), now.depth_m.pixels().begin());
  std::ranges::copy(depth_m.pixels(), sums_m_.pixels().begin());
  std::ranges::transform(depth_m.pixels(), counts_.pixels().begin(),
                         [](float z) { return z > 0 ? 1.0F : 0.0F; });

  for (int earlier = number - 1; earlier >= std::max(number - kFrames, 0); --earlier) {
    if (slot(earlier).number == earlier) add_still_tiles(now, slot(earlier), noise_m, coverage);
  }
  std::ranges::transform(sums_m_.pixels(), counts_.pixels(), depth_m.pixels().begin(),
                         [](float sum_m, float count) { return sum_m / std::max(count, 1.0F); });
}

}  // namespace telemesh
