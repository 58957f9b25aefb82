#include "telemesh/capture/movement_trace.h"

namespace telemesh {
namespace {

constexpr double kTracePixels = 25'000;
constexpr std::uint16_t kFarMm = 65535;
/// Whether a pixel shows a surface in `now` that is gone in `then`. Its neighbours must bear that
/// out, which they do not for noise, flying pixels and lost readings.
bool is_uncovered(const DepthImage& now, const DepthImage& then, int x, int y) {
  const int z = now(x, y);
  const auto is_gone = [&](int dx, int dy) {
    return std::abs(now(x + dx, y + dy) - z) < z / 30 && then(x + dx, y + dy) > z + z / 8;
  };
  if (!is_gone(0, 0)) return false;
  int alike = 0;
  int lost = 0;
  int still_there = 0;
  for (int dy = -1; dy <= 1; ++dy) {
    for (int dx = -1; dx <= 1; ++dx) {
      alike += is_gone(dx, dy) ? 1 : 0;
      lost += then(x + dx, y + dy) == kFarMm ? 1 : 0;
      still_there += std::abs(then(x + dx, y + dy) - z) < z / 16 ? 1 : 0;
    }
  }
  return alike >= 3 && still_there <= (lost > 0 ? 1 : 5);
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

Eigen::Vector3f MovementTrace::point_at(const DepthImage& mm, int x, int y) const {
  return 1e-3F * static_cast<float>(mm(x, y)) * rays_(x, y).homogeneous();
}

std::vector<Eigen::Vector3f> MovementTrace::points(std::size_t frame) const {
  const DepthImage& now = frames_[frame];
  std::vector<Eigen::Vector3f> points;
  for (int y = 0; y < now.height(); ++y) {
    for (int x = 0; x < now.width(); ++x) {
      if (now(x, y) != kFarMm) points.push_back(point_at(now, x, y));
    }
  }
  return points;
}

std::vector<Eigen::Vector3f> MovementTrace::points_gone(std::size_t frame,
                                                        std::size_t other) const {
  const DepthImage& now = frames_[frame];
  std::vector<Eigen::Vector3f> points;
  for (int y = 1; y + 1 < now.height(); ++y) {
    for (int x = 1; x + 1 < now.width(); ++x) {
      if (is_uncovered(now, frames_[other], x, y)) points.push_back(point_at(now, x, y));
    }
  }
  return points;
}

}  // namespace telemesh
