#include "telemesh/reconstruction/depth_view.h"

#include "telemesh/core/statistics.h"

namespace telemesh {
namespace {

// Surfaces turned further than about 80 degrees from the camera count as jumps.
constexpr float kSteepestSlope = 5;
constexpr float kDepthNoiseM = 0.008F;
constexpr int kCropMarginPx = 5;

/// Fills the two outermost rings of pixels from the third.
void repeat_border(Image<float>& image) {
  const int right = image.width() - 1;
  const int bottom = image.height() - 1;
  for (int y = 2; y + 2 <= bottom; ++y) {
    image(0, y) = image(1, y) = image(2, y);
    image(right, y) = image(right - 1, y) = image(right - 2, y);
  }
  for (const int ring : {0, 1}) {
    std::copy_n(image.row(2), image.width(), image.row(ring));
    std::copy_n(image.row(bottom - 2), image.width(), image.row(bottom - ring));
  }
}

/// Asks for the pixels that lie as far below `rect` as it is high. A processor does not foresee
/// the jump from one row of a crop to the next.
template <typename Pixel>
[[gnu::always_inline]] inline void prefetch_below(const Image<Pixel>& image,
                                                  const PixelRect& rect) {
  constexpr int kPixelsInLine = 64 / sizeof(Pixel);
  for (int y = rect.y + rect.height; y < std::min(rect.y + 2 * rect.height, image.height()); ++y) {
    for (int x = 0; x < rect.width; x += kPixelsInLine) __builtin_prefetch(&image(rect.x + x, y));
  }
}

}  // namespace

int merge_side_for(const Lens& lens, float distance_m, float size_m) {
  return static_cast<int>(std::clamp(size_m * lens.fx / distance_m, 1.0, 16.0));
}

float measure_noise_m(const Camera& camera, const DepthImage& depth, const MaskImage& mask) {
  // Neighbouring pixels of a real sensor share much of their noise.
  constexpr int kApart = 2;
  std::vector<float> bends;
  for (int y = 0; y < depth.height(); y += 2) {
    for (int x = kApart; x + kApart < depth.width(); ++x) {
      const auto reading = [&](int u) { return is_masked(mask(u, y)) ? int{depth(u, y)} : 0; };
      if (reading(x) == 0 || reading(x - kApart) == 0 || reading(x + kApart) == 0) continue;
      bends.push_back(
          static_cast<float>(std::abs(reading(x - kApart) - 2 * reading(x) + reading(x + kApart))));
    }
  }
  // Of a normal distribution, 68 % is within one deviation.
  return bends.empty() ? 0
                       : quantile(std::move(bends), 0.68) *
                             static_cast<float>(camera.depth_unit_m / std::sqrt(6));
}

DepthView::DepthView(const Camera& camera, const DepthTreatment& treatment)
    : treatment_(treatment),
      depth_unit_m_(static_cast<float>(camera.depth_unit_m)),
      projector_({camera.depth.scaled(1.0 / treatment.merge_side),
                  camera.depth_viewpoint().camera_from_world}),
      world_from_camera_(projector_.viewpoint().camera_from_world.inverse()),
      jump_{kSteepestSlope / static_cast<float>(lens().fx), kDepthNoiseM},
      ray_x_(lens().width, lens().height),
      ray_y_(lens().width, lens().height),
      scratch_(9 * static_cast<std::size_t>(camera.depth.width)) {
  const Image<Eigen::Vector2f> rays = make_ray_table(lens());
  for (std::size_t i = 0; i < rays.pixels().size(); ++i) {
    ray_x_.pixels()[i] = rays.pixels()[i].x();
    ray_y_.pixels()[i] = rays.pixels()[i].y();
  }
}

void DepthView::assign(const DepthImage& depth, const MaskImage& mask, bool is_outline_sure,
                       std::optional<int> frame_number) {
  is_outline_sure_ = is_outline_sure;
  const PixelRect masked = mask_bounds(mask);
  const int side = treatment_.merge_side;
  crop_ =
      widened({masked.x / side, masked.y / side, masked.width / side + 2, masked.height / side + 2},
              kCropMarginPx, lens().width, lens().height);
  if (masked.empty() || crop_.width < 5 || crop_.height < 5) crop_ = {};
  for (Image<float>* image : {&depth_m_, &coverage_, &nearest_m_, &edge_px_, &sight_m_}) {
    image->resize(crop_.width, crop_.height);
  }
  if (empty()) return;
  if (depth.empty() && no_depth_.empty()) no_depth_.assign(mask.width(), mask.height(), 0);

  MergeStrip strip{.stride = mask.width(),
                   .side = side,
                   .squares = crop_.width,
                   .unit_m = depth_unit_m_,
                   .offset_m = treatment_.offset_m,
                   .no_reading_m = is_outline_sure ? kEndlessM : 0,
                   .jump = jump_};
  const DepthImage& readings = depth.empty() ? no_depth_ : depth;
  for (int y = 0; y < crop_.height; ++y) {
    const PixelRect pixels{crop_.x * side, (crop_.y + y) * side, crop_.width * side, side};
    prefetch_below(readings, pixels);
    prefetch_below(mask, pixels);
    strip.depth = &readings(pixels.x, pixels.y);
    strip.mask = &mask(pixels.x, pixels.y);
    merge_squares(strip, scratch_.data(), {depth_m_.row(y), coverage_.row(y), nearest_m_.row(y)});
  }
  for (int y = 2; y + 2 < crop_.height; ++y) {
    outline_row(&coverage_(2, y), &nearest_m_(2, y), crop_.width, crop_.width - 4,
                {&edge_px_(2, y), &sight_m_(2, y)});
  }
  repeat_border(edge_px_);
  repeat_border(sight_m_);
  if (frame_number && treatment_.flicker_m > 0) {
    history_.steady(*frame_number, treatment_.flicker_m, crop_, coverage_, depth_m_);
  }
  for (int pass = 0; pass < treatment_.smoothing_passes; ++pass) {
    smooth_depth(depth_m_, jump_, smooth_m_);
    std::swap(depth_m_, smooth_m_);
  }
}

void smooth_depth(const Image<float>& depth_m, JumpLimit jump, Image<float>& smooth_m) {
  const int width = depth_m.width();
  smooth_m.assign(width, depth_m.height(), 0);
  for (int y = 1; y + 1 < depth_m.height(); ++y) {
    smooth_depth_row(&depth_m(1, y), width, width - 2, jump, &smooth_m(1, y));
  }
}

}  // namespace telemesh
