#include "telemesh/evaluation/silhouette_scores.h"

#include "telemesh/geometry/distance_transform.h"

namespace telemesh {
namespace {

float farthest_from(const MaskImage& source, const MaskImage& pixels, const PixelRect& rect) {
  Image<float> distances(rect.width, rect.height, DistanceTransform::kFar);
  for (int y = 0; y < rect.height; ++y) {
    for (int x = 0; x < rect.width; ++x) {
      if (is_masked(source(rect.x + x, rect.y + y))) distances(x, y) = 0;
    }
  }
  DistanceTransform().apply(distances);
  float farthest = 0;
  for (int y = 0; y < rect.height; ++y) {
    for (int x = 0; x < rect.width; ++x) {
      if (is_masked(pixels(rect.x + x, rect.y + y))) farthest = std::max(farthest, distances(x, y));
    }
  }
  return farthest;
}

}  // namespace

std::optional<double> volume_reconstruction_error(const MaskImage& a, const MaskImage& b) {
  std::size_t in_one = 0;
  std::size_t in_either = 0;
  for (std::size_t i = 0; i < a.pixels().size(); ++i) {
    in_one += static_cast<std::size_t>(is_masked(a.pixels()[i]) != is_masked(b.pixels()[i]));
    in_either += static_cast<std::size_t>(is_masked(a.pixels()[i]) || is_masked(b.pixels()[i]));
  }
  if (in_either == 0) return std::nullopt;
  return static_cast<double>(in_one) / static_cast<double>(in_either);
}

std::optional<double> hausdorff_distance_px(const MaskImage& a, const MaskImage& b) {
  const PixelRect around_a = mask_bounds(a);
  const PixelRect around_b = mask_bounds(b);
  if (around_a.empty() || around_b.empty()) return std::nullopt;
  const PixelRect both = enclosing(around_a, around_b);
  return std::max(farthest_from(a, b, both), farthest_from(b, a, both));
}

}  // namespace telemesh
