#include "telemesh/capture/movement_trace.h"

namespace telemesh {
namespace {

constexpr double kTracePixels = 25'000;
constexpr std::uint16_t kFarMm = 65535;
/// An edge that passes over a pixel sweeps about this much depth.
constexpr int kLimbThicknessMm = 150;

/// Whether a pixel lies on a surface with most of its neighbours, as flying pixels do not.
bool is_on_surface(const DepthImage& mm, int x, int y) {
  const int z = mm(x, y);
  const auto is_near = [&](int dx, int dy) { return std::abs(mm(x + dx, y + dy) - z) < z / 40; };
  return z != kFarMm && (is_near(-1, 0) || is_near(1, 0)) && (is_near(0, -1) || is_near(0, 1));
}

/// Whether a missing reading is one among readings of the same surface, and so says nothing.
bool is_dropout(const DepthImage& mm, int x, int y, int z) {
  if (mm(x, y) != kFarMm) return false;
  const auto is_near = [&](int dx, int dy) { return std::abs(mm(x + dx, y + dy) - z) < z / 20; };
  return (is_near(-1, 0) && is_near(1, 0)) || (is_near(0, -1) && is_near(0, 1));
}

}  // namespace

MovementTrace::MovementTrace(const Camera& camera)
    : stride_(static_cast<int>(
          std::ceil(std::sqrt(1.0 * camera.depth.width * camera.depth.height / kTracePixels)))),
      mm_per_step_(camera.depth_unit_m * 1000),
      is_posed_(camera.world_from_depth.has_value()),
      viewpoint_(camera.depth_viewpoint()) {
  Lens& lens = viewpoint_.lens;
  lens.width /= stride_;
  lens.height /= stride_;
  for (double* pixels : {&lens.fx, &lens.fy, &lens.cx, &lens.cy}) *pixels /= stride_;
  rays_ = make_ray_table(lens);
}

void MovementTrace::add(std::int64_t time_us, const DepthImage& depth) {
  DepthImage& small = frames_.emplace_back(rays_.width(), rays_.height(), kFarMm);
  for (int y = 0; y < small.height(); ++y) {
    for (int x = 0; x < small.width(); ++x) {
      const double mm = depth(stride_ * x, stride_ * y) * mm_per_step_;
      if (mm >= 1 && mm < kFarMm && rays_(x, y).allFinite())
        small(x, y) = static_cast<std::uint16_t>(mm);
    }
  }
  times_us_.push_back(time_us);
}

MovementTrace::Sweep MovementTrace::sweep(std::size_t frame) const {
  const std::size_t before = frame - (frame > 0 ? 1 : 0);
  const std::size_t after = std::min(frame + 1, frames_.size() - 1);
  Sweep sweep;
  for (int y = 1; y + 1 < rays_.height(); ++y) {
    for (int x = 1; x + 1 < rays_.width(); ++x) {
      const bool recedes = frames_[before](x, y) < frames_[after](x, y);
      const DepthImage& near = frames_[recedes ? before : after];
      const DepthImage& far = frames_[recedes ? after : before];
      const int z = near(x, y);
      // Noise grows with distance.
      const int change = std::min(far(x, y) - z - z / 100, kLimbThicknessMm);
      if (change <= 0 || !is_on_surface(near, x, y) || is_dropout(far, x, y, z)) continue;
      const double volume = 1e-9 * change * z * z / (viewpoint_.lens.fx * viewpoint_.lens.fy);
      sweep.volume_m3_per_s += volume;
      sweep.height_m -= volume * rays_(x, y).y() * z * 1e-3;
    }
  }
  if (sweep.volume_m3_per_s == 0) return {};
  sweep.height_m /= sweep.volume_m3_per_s;
  sweep.volume_m3_per_s /= 1e-6 * static_cast<double>(times_us_[after] - times_us_[before]);
  return sweep;
}

std::vector<Eigen::Vector3f> MovementTrace::moving_points(std::size_t frame,
                                                          std::size_t count) const {
  const DepthImage& now = frames_[frame];
  const DepthImage& before = frames_[frame - std::min<std::size_t>(frame, 3)];
  const DepthImage& after = frames_[std::min(frame + 3, frames_.size() - 1)];
  const Eigen::Isometry3f world_from_camera = viewpoint_.camera_from_world.inverse();
  std::vector<Eigen::Vector3f> points;
  for (int y = 1; y + 1 < now.height(); ++y) {
    for (int x = 1; x + 1 < now.width(); ++x) {
      const int z = now(x, y);
      const auto is_empty_in = [&](const DepthImage& other) {
        return other(x, y) > z + z / 25 && !is_dropout(other, x, y, z);
      };
      if (!(is_empty_in(before) || is_empty_in(after)) || !is_on_surface(now, x, y)) continue;
      points.push_back(world_from_camera *
                       Eigen::Vector3f(1e-3F * static_cast<float>(z) * rays_(x, y).homogeneous()));
    }
  }
  if (points.size() <= count) return points;
  for (std::size_t i = 0; i < count; ++i) points[i] = points[i * points.size() / count];
  points.resize(count);
  return points;
}

}  // namespace telemesh
