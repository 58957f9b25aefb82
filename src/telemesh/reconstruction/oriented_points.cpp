#include "telemesh/reconstruction/oriented_points.h"

#include "telemesh/geometry/visibility.h"

namespace telemesh {
namespace {

// What a camera sees more obliquely than this is a trail of flying pixels.
constexpr float kLeastFacing = 0.2F;

}  // namespace

template <typename Emit>
void PointSampler::for_each_point(const DepthView& view, const Image<float>& depth_m,
                                  JumpLimit jump, Emit emit) {
  const PixelRect& crop = view.crop();
  const int count = crop.width - 2;
  smooth_depth(depth_m, jump, smooth_m_);

  OrientRow row{
      .stride = crop.width, .ray_stride = view.lens().width, .count = count, .jump = jump};
  Eigen::Map<Eigen::Matrix<float, 3, 4, Eigen::RowMajor>>(row.world_from_camera.data()) =
      view.world_from_camera().affine();
  resize_reused(row_, 7 * static_cast<std::size_t>(count));
  const auto area_per_m2 = static_cast<float>(1 / (view.lens().fx * view.lens().fy));
  for (int y = 1; y + 1 < crop.height; ++y) {
    row.depth_m = &depth_m(1, y);
    row.smooth_m = &smooth_m_(1, y);
    row.ray_x = &view.ray_x()(crop.x + 1, crop.y + y);
    row.ray_y = &view.ray_y()(crop.x + 1, crop.y + y);
    orient_row(row, row_.data());
    for (int i = 0; i < count; ++i) {
      const auto value = [&](int line) { return row_[line * count + i]; };
      if (!(value(6) > 0)) continue;
      const float depth = row.depth_m[i];
      emit(i + 1, y, depth,
           OrientedPoint{{value(0), value(1), value(2)},
                         value(6),
                         {value(3), value(4), value(5)},
                         depth * depth * area_per_m2});
    }
  }
}

[[gnu::flatten]] void PointSampler::sample(const DepthView& view, const Foreground& foreground) {
  points_.clear();
  measured_count_ = 0;
  if (view.empty()) return;
  // Room for every pixel, front and back. Pages that are never touched cost nothing.
  points_.reserve(2 * view.ray_x().pixels().size());
  const Image<float>& coverage = view.coverage();
  silhouette_.assign(coverage.width(), coverage.height(),
                     [&](int x, int y) { return coverage(x, y); });
  const float distance_m =
      (foreground.box().center() - view.world_from_camera().translation()).norm();
  const int radius_px = silhouette_radius_px(view.lens(), distance_m);
  for_each_point(view, view.depth_m(), view.jump_limit(),
                 [&](int x, int y, float, OrientedPoint point) {
                   if (point.confidence < kLeastFacing || !foreground.contains(point.position))
                     return;
                   point.confidence *= silhouette_.mean(x, y, radius_px);
                   points_.push_back(point);
                 });
  measured_count_ = points_.size();
}

void PointSampler::add_hidden_side(const DepthView& view, const Image<float>& depth_m,
                                   float confidence) {
  if (view.empty()) return;
  const JumpLimit jump = {2 * view.jump_limit().per_metre, view.jump_limit().noise_m};
  for_each_point(view, depth_m, jump, [&](int, int, float, OrientedPoint point) {
    point.normal = -point.normal;
    point.confidence = confidence;
    points_.push_back(point);
  });
}

}  // namespace telemesh
