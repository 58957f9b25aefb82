#include "telemesh/reconstruction/hidden_side.h"

#include "telemesh/reconstruction/stage.h"

namespace telemesh {
namespace {

// A step this large is the edge of a limb in front of the body, not a fold.
constexpr float kOccludingStepM = 0.07F;
constexpr float kThickestGuessM = 0.24F;

}  // namespace

void HiddenSide::measure_distance_to_edges(const DepthView& view) {
  const Image<float>& depth = view.depth_m();
  distance_px_.assign(depth.width(), depth.height(), DistanceTransform::kFar);
  for (int y = 0; y < depth.height(); ++y) {
    for (int x = 0; x < depth.width(); ++x) {
      if (view.edge_px()(x, y) <= 0) distance_px_(x, y) = 0;
      if (depth(x, y) == 0) continue;
      for (const auto& [u, v] : {std::pair(x - 2, y), {x + 2, y}, {x, y - 2}, {x, y + 2}}) {
        if (depth.contains(u, v) && depth(u, v) > depth(x, y) + kOccludingStepM) {
          distance_px_(x, y) = 0;
        }
      }
    }
  }
  transform_.apply(distance_px_);
}

void HiddenSide::spread_half_widths(const DepthView& view) {
  // Each pixel takes the distance at the ridge that it would reach by going uphill. Sweeps in both
  // directions carry that down the slopes.
  half_width_px_.resize(distance_px_.width(), distance_px_.height());
  std::ranges::copy(distance_px_.pixels(), half_width_px_.pixels().begin());
  const int width = view.crop().width;
  const int count = width * view.crop().height;
  const std::span<const float> distance = distance_px_.pixels();
  const std::span<float> half_width = half_width_px_.pixels();
  for (const int direction : {1, -1, 1, -1}) {
    for (int n = width + 1; n < count; ++n) {
      const int i = direction > 0 ? n : count - 1 - n;
      if (distance[i] == 0) continue;
      for (const int from : {i - direction, i - direction * width}) {
        if (distance[from] > distance[i] + 0.3F) {
          half_width[i] = std::max(half_width[i], half_width[from]);
        }
      }
    }
  }
}

const Image<float>& HiddenSide::guess(const DepthView& view) {
  const Image<float>& front = view.depth_m();
  back_m_.assign(front.width(), front.height(), 0);
  if (view.empty()) return back_m_;
  measure_distance_to_edges(view);
  spread_half_widths(view);

  const auto focal_px = static_cast<float>(view.lens().fx);
  for (std::size_t i = 0; i < front.pixels().size(); ++i) {
    const float depth = front.pixels()[i];
    if (depth == 0) continue;
    const float pixel_m = depth / focal_px;
    const float radius = std::min(half_width_px_.pixels()[i] * pixel_m, 0.2F) + pixel_m;
    const float inward = std::min(distance_px_.pixels()[i] * pixel_m + pixel_m, radius);
    const float chord = 2 * std::sqrt(inward * (2 * radius - inward));
    back_m_.pixels()[i] = depth + chord * std::min(1.0F, kThickestGuessM / (2 * radius));
  }

  // The back must not carry a print of the face.
  const JumpLimit jump = {view.jump_limit().per_metre, 0.03F};
  scratch_.assign(front.width(), front.height(), 0);
  for (int pass = 0; pass < 24; ++pass) {
    for (int y = 1; y + 1 < front.height(); ++y) {
      smooth_depth_row(&back_m_(1, y), front.width(), front.width() - 2, jump, &scratch_(1, y));
    }
    std::swap(back_m_, scratch_);
  }
  return back_m_;
}

Eigen::AlignedBox3f with_hidden_side(const Eigen::AlignedBox3f& box,
                                     std::span<const Camera> cameras) {
  Eigen::AlignedBox3f wider = box;
  if (box.isEmpty() || !is_one_sided(cameras)) return wider;
  for (const Camera& camera : cameras) {
    const Eigen::Vector3f away = (box.center() - camera.depth_viewpoint().center()).normalized();
    wider.extend(box.translated(kThickestGuessM * away));
  }
  return wider;
}

}  // namespace telemesh
