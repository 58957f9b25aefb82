#include "telemesh/reconstruction/depth_view.h"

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

}  // namespace

int merge_side_for(const Lens& lens, float distance_m, float size_m) {
  return static_cast<int>(std::clamp(size_m * lens.fx / distance_m, 1.0, 16.0));
}

DepthView::DepthView(const Camera& camera, int merge_side, float depth_offset_m)
    : merge_side_(merge_side),
      depth_unit_m_(static_cast<float>(camera.depth_unit_m)),
      depth_offset_m_(depth_offset_m),
      projector_(
          {camera.depth.scaled(1.0 / merge_side), camera.depth_viewpoint().camera_from_world}),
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

void DepthView::assign(const DepthImage& depth, const MaskImage& mask, bool no_reading_is_empty) {
  const PixelRect masked = mask_bounds(mask);
  const int side = merge_side_;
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
                   .offset_m = depth_offset_m_,
                   .no_reading_m = no_reading_is_empty ? kEndlessM : 0,
                   .jump = jump_};
  for (int y = 0; y < crop_.height; ++y) {
    strip.depth = &(depth.empty() ? no_depth_ : depth)(crop_.x * side, (crop_.y + y) * side);
    strip.mask = &mask(crop_.x * side, (crop_.y + y) * side);
    merge_squares(strip, scratch_.data(), {depth_m_.row(y), coverage_.row(y), nearest_m_.row(y)});
  }
  for (int y = 2; y + 2 < crop_.height; ++y) {
    outline_row(&coverage_(2, y), &nearest_m_(2, y), crop_.width, crop_.width - 4,
                {&edge_px_(2, y), &sight_m_(2, y)});
  }
  repeat_border(edge_px_);
  repeat_border(sight_m_);
}

}  // namespace telemesh
