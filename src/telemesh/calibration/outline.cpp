#include "telemesh/calibration/outline.h"

#include <numbers>

namespace telemesh {
namespace {

constexpr int kOutlineMarginPx = 16;

/// Lowers each pixel to the least of its way through its neighbours: a chamfer distance.
void spread_distances(Image<float>& distance_px) {
  constexpr float kDiagonal = std::numbers::sqrt2_v<float>;
  // The second pass comes from the opposite corner.
  for (int pass = 0; pass < 2; ++pass) {
    for (int y = 1; y < distance_px.height(); ++y) {
      const float* above = distance_px.row(y - 1);
      float* row = distance_px.row(y);
      for (int x = 1; x + 1 < distance_px.width(); ++x) {
        row[x] = std::min({row[x], row[x - 1] + 1, above[x] + 1, above[x - 1] + kDiagonal,
                           above[x + 1] + kDiagonal});
      }
    }
    std::ranges::reverse(distance_px.pixels());
  }
}

}  // namespace

Outline::Outline(const Camera& camera, const CameraFrame& frame, float behind_m,
                 bool is_unread_empty)
    : projector_({camera.depth}),
      focal_length_px_(static_cast<float>(camera.depth.fx)),
      crop_(widened(mask_bounds(frame.mask), kOutlineMarginPx, frame.mask.width(),
                    frame.mask.height())),
      distance_px_(crop_.width, crop_.height) {
  const double behind = behind_m / camera.depth_unit_m;
  for (int y = 0; y < crop_.height; ++y) {
    for (int x = 0; x < crop_.width; ++x) {
      const std::uint16_t reading = frame.depth(crop_.x + x, crop_.y + y);
      const bool is_clear = reading == 0 ? is_unread_empty : reading > behind;
      if (is_clear && !is_masked(frame.mask(crop_.x + x, crop_.y + y)))
        distance_px_(x, y) = kOutlineMarginPx;
    }
  }
  spread_distances(distance_px_);
}

std::optional<Overhang> Outline::overhang_of(const Eigen::Vector3f& point) const {
  const std::optional<Eigen::Vector3f> pixel = projector_.project_inside(point);
  if (!pixel) return std::nullopt;
  const float x = pixel->x() - static_cast<float>(crop_.x);
  const float y = pixel->y() - static_cast<float>(crop_.y);
  if (!distance_px_.contains(floor_to_int(x) - 2, floor_to_int(y) - 2) ||
      !distance_px_.contains(floor_to_int(x) + 3, floor_to_int(y) + 3)) {
    return std::nullopt;
  }
  const auto distance = [&](float dx, float dy) {
    return sample_bilinear(distance_px_, x + dx, y + dy);
  };
  // The subject may reach up to the centre of the first clear pixel.
  const float length_px = distance(0, 0) - 1;
  if (length_px <= 0) return std::nullopt;
  const Eigen::Vector2f slope(distance(1, 0) - distance(-1, 0), distance(0, 1) - distance(0, -1));
  if (slope.isZero()) return std::nullopt;
  const Eigen::Vector3f outwards(slope.x(), slope.y(), -slope.dot(point.hnormalized()));
  return Overhang{outwards.normalized(), length_px * point.z() / focal_length_px_};
}

}  // namespace telemesh
