#include "telemesh/studio/depth_noise.h"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <vector>

namespace telemesh {
namespace {

// Neighbours further apart in depth than this share of their distance lie on two surfaces.
constexpr float kEdgeShare = 0.04F;

/// All the chance that one pixel needs, cut from one random number.
struct PixelLuck {
  std::uint64_t bits;

  /// In [0, 1), from the `index`th ten bits.
  [[nodiscard]] float uniform(int index) const {
    return static_cast<float>(static_cast<int>((bits >> (10 * index)) & 1023U)) / 1024;
  }
  /// Nearly normal, with mean 0 and standard deviation 1, and far cheaper than Random::normal.
  [[nodiscard]] float normal() const {
    return 2 * (uniform(0) + uniform(1) + uniform(2) - 1.5F * 1023 / 1024);
  }
  [[nodiscard]] float of_dropout() const { return uniform(3); }
  [[nodiscard]] float of_flying() const { return uniform(4); }
  [[nodiscard]] float flight() const { return uniform(5); }
};

/// Filters white noise along rows and then columns, so that errors k pixels apart along either have
/// the correlation c^k, and the variance stays 1. Pixels must come in reading order.
class Grain {
 public:
  Grain(int width, float correlation)
      : kept_(correlation),
        fresh_(std::sqrt(1 - correlation * correlation)),
        above_(static_cast<std::size_t>(width)) {}

  float next(int x, int y, float white) {
    left_ = x == 0 ? white : kept_ * left_ + fresh_ * white;
    float& value = above_[static_cast<std::size_t>(x)];
    value = y == 0 ? left_ : kept_ * value + fresh_ * left_;
    return value;
  }

 private:
  float kept_;
  float fresh_;
  float left_ = 0;
  std::vector<float> above_;
};

/// The largest step in depth from a pixel to one of its four neighbours.
float largest_step_m(const Image<Echo>& echoes, int x, int y) {
  if (x == 0 || y == 0 || x + 1 == echoes.width() || y + 1 == echoes.height()) return 0;
  const Eigen::Array4f around(echoes(x - 1, y).depth_m, echoes(x + 1, y).depth_m,
                              echoes(x, y - 1).depth_m, echoes(x, y + 1).depth_m);
  const float nearest = around.minCoeff();
  const float farthest = around.maxCoeff();
  const float own = echoes(x, y).depth_m;
  return nearest > 0 && own - nearest > farthest - own ? nearest - own : farthest - own;
}

bool is_lost(const Echo& echo, const DepthNoise& noise, PixelLuck luck) {
  const float margin = 0.5F + luck.of_dropout();
  return echo.cosine < margin * noise.grazing_cosine ||
         echo.cosine * echo.brightness < margin * noise.weakest_echo;
}

float standard_deviation_m(const Echo& echo, const DepthNoise& noise) {
  // Shot noise goes with the root of the returned light. Dyes are paler in the infrared than they
  // look, so brightness counts for only half.
  const float returned = std::max(echo.cosine, 0.1F) * (0.5F + 0.5F * echo.brightness);
  return (noise.sigma_m + noise.sigma_growth_per_m * echo.depth_m * echo.depth_m) /
         std::sqrt(returned);
}

/// 0 for no reading.
float reading_m(const Echo& echo, float step_m, float error, const DepthNoise& noise,
                PixelLuck luck) {
  if (echo.depth_m <= 0) return 0;
  float depth_m = echo.depth_m + error * standard_deviation_m(echo, noise);
  if (std::abs(step_m) > kEdgeShare * echo.depth_m && luck.of_flying() < noise.flying_share) {
    // A pixel mostly sees the side that its centre is on.
    depth_m += step_m * luck.flight() * luck.flight() / 2;
  } else if (is_lost(echo, noise, luck)) {
    return 0;
  }
  if (depth_m <= noise.nearest_m || depth_m > noise.farthest_m) return 0;
  const float step = noise.inverse_depth_step_per_m;
  if (step <= 0) return depth_m;
  return 1 / (step * static_cast<float>(std::max(1, round_to_int(1 / (depth_m * step)))));
}

}  // namespace

void measure_depth(const Image<Echo>& echoes, const DepthNoise& noise, double unit_m, Random random,
                   DepthImage& depth) {
  depth.resize(echoes.width(), echoes.height());
  const auto units_per_m = static_cast<float>(1 / unit_m);
  Grain grain(echoes.width(), noise.correlation);
  for (int y = 0; y < echoes.height(); ++y) {
    for (int x = 0; x < echoes.width(); ++x) {
      const PixelLuck luck = {random.next()};
      const float error = grain.next(x, y, luck.normal());
      const float units =
          units_per_m * reading_m(echoes(x, y), largest_step_m(echoes, x, y), error, noise, luck);
      depth(x, y) = static_cast<std::uint16_t>(units <= UINT16_MAX ? round_to_int(units) : 0);
    }
  }
}

}  // namespace telemesh
