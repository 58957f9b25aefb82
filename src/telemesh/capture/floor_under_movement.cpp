#include "telemesh/capture/floor_under_movement.h"

#include "telemesh/core/random.h"
#include "telemesh/core/statistics.h"

namespace telemesh {
namespace {

constexpr int kFloorTrials = 600;
constexpr float kFloorThicknessM = 0.025F;

std::vector<Eigen::Vector3f> thinned(const std::vector<Eigen::Vector3f>& points,
                                     std::size_t count) {
  std::vector<Eigen::Vector3f> kept;
  for (std::size_t i = 0; i < points.size(); i += 1 + points.size() / count)
    kept.push_back(points[i]);
  return kept;
}

/// Whether `moving` is one person or a few who stand on the plane, and not before a wall.
bool stands_on(const SeenFloor& plane, std::span<const Eigen::Vector3f> moving) {
  std::vector<float> heights_m;
  for (const Eigen::Vector3f& point : moving) heights_m.push_back(plane.signedDistance(point));
  const float low_m = quantile(heights_m, 0.05);
  const float high_m = quantile(heights_m, 0.9);
  const bool faces_camera = std::abs(plane.normal().z()) > 0.85F;
  return !faces_camera && plane.offset() < 4 && low_m > -0.1F && low_m < 1 && high_m > 0.6F &&
         high_m < 2.4F;
}

/// The least-squares plane of the points near a plane, facing the camera.
SeenFloor refitted(const SeenFloor& plane, std::span<const Eigen::Vector3f> points) {
  Eigen::Matrix3d moments = Eigen::Matrix3d::Zero();
  Eigen::Vector3d sum = Eigen::Vector3d::Zero();
  for (const Eigen::Vector3f& point : points) {
    if (plane.absDistance(point) > 2 * kFloorThicknessM) continue;
    moments += (point * point.transpose()).cast<double>();
    sum += point.cast<double>();
  }
  SeenFloor fitted(-(moments.inverse() * sum).cast<float>(), 1);
  fitted.normalize();
  return fitted.coeffs().allFinite() ? fitted : plane;
}

}  // namespace

std::optional<SeenFloor> floor_under_movement(const MovementTrace& trace) {
  const std::size_t frames = trace.times_us().size();
  std::vector<Eigen::Vector3f> moving;
  for (std::size_t i = 0; i + 10 < frames; i += 1 + frames / 30)
    std::ranges::copy(trace.points_gone(i, i + 10), std::back_inserter(moving));
  moving = thinned(moving, 500);
  const std::vector<Eigen::Vector3f> all = trace.points(0);
  const std::vector<Eigen::Vector3f> points = thinned(all, 2000);
  if (moving.size() < 50 || points.size() < 50) return std::nullopt;
  Random random(0);
  std::optional<SeenFloor> best;
  std::ptrdiff_t most = std::ssize(points) / 20;
  for (int trial = 0; trial < kFloorTrials; ++trial) {
    const auto any = [&] { return points[random.index(points.size())]; };
    const std::array corners = {any(), any(), any()};
    SeenFloor plane((corners[1] - corners[0]).cross(corners[2] - corners[0]).normalized(),
                    corners[0]);
    if (plane.offset() < 0) plane.coeffs() *= -1;
    // Most cameras are upright, and walls are often larger than the floor.
    const int weight = plane.normal().y() < -0.5F ? 4 : 1;
    const std::ptrdiff_t count =
        weight * std::ranges::count_if(points, [&](const Eigen::Vector3f& p) {
          return plane.absDistance(p) < kFloorThicknessM;
        });
    if (count <= most || !stands_on(plane, moving)) continue;
    most = count;
    best = plane;
  }
  if (best) best = refitted(refitted(*best, all), all);
  return best;
}

}  // namespace telemesh
