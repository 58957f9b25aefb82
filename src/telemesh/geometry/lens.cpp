#include "telemesh/geometry/lens.h"

#include <Eigen/LU>
#include <limits>

namespace telemesh {
namespace {

// 84 degrees off the axis: wider than any lens that these models describe.
constexpr double kWidestRadius = 10;

/// Newton's method, with a numerical Jacobian.
std::optional<Eigen::Vector2d> undistort(const Lens& lens, const Eigen::Vector2d& target) {
  constexpr double kStep = 1e-6;
  const Distortion<double> distortion(lens);
  Eigen::Vector2d ray = target;
  for (int iteration = 0; iteration < 30; ++iteration) {
    const Eigen::Vector2d landed = distortion.apply(ray.x(), ray.y());
    Eigen::Matrix2d jacobian;
    jacobian << distortion.apply(ray.x() + kStep, ray.y()) - landed,
        distortion.apply(ray.x(), ray.y() + kStep) - landed;
    jacobian /= kStep;
    if (!(jacobian.determinant() > 0 && jacobian.trace() > 0)) return std::nullopt;
    if ((landed - target).squaredNorm() < 1e-18) return ray;
    ray -= jacobian.inverse() * (landed - target);
  }
  return std::nullopt;
}

}  // namespace

Lens Lens::pinhole(int width, int height, double focal_px) {
  Lens lens;
  lens.width = width;
  lens.height = height;
  lens.fx = lens.fy = focal_px;
  lens.cx = (width - 1) / 2.0;
  lens.cy = (height - 1) / 2.0;
  return lens;
}

Eigen::Vector2d Lens::pixel_of(const Eigen::Vector2d& ray) const {
  const Eigen::Vector2d bent = Distortion<double>(*this).apply(ray.x(), ray.y());
  return {fx * bent.x() + cx, fy * bent.y() + cy};
}

std::optional<Eigen::Vector2d> Lens::ray_of(const Eigen::Vector2d& pixel) const {
  const Eigen::Vector2d bent((pixel.x() - cx) / fx, (pixel.y() - cy) / fy);
  std::optional<Eigen::Vector2d> ray = is_distorted() ? undistort(*this, bent) : bent;
  if (ray && max_radius > 0 && (*ray - distortion_center).norm() > max_radius) return std::nullopt;
  return ray;
}

double Lens::valid_radius() const {
  if (!is_distorted()) return max_radius > 0 ? max_radius : 1e6;
  const double limit = max_radius > 0 ? max_radius : kWidestRadius;
  constexpr double kStep = 0.02;
  double reached = 0;
  for (int step = 1; step * kStep <= limit; ++step) {
    const double radius = step * kStep;
    const double bent = radius * Distortion<double>(*this).radial_gain(radius * radius);
    if (!(bent > reached)) return radius - kStep;
    reached = bent;
  }
  return limit;
}

Lens Lens::scaled(double factor) const {
  Lens lens = *this;
  lens.width = static_cast<int>(width * factor + 1e-6);
  lens.height = static_cast<int>(height * factor + 1e-6);
  lens.fx *= factor;
  lens.fy *= factor;
  lens.cx = (cx + 0.5) * factor - 0.5;
  lens.cy = (cy + 0.5) * factor - 0.5;
  return lens;
}

Lens Lens::cropped(const PixelRect& rect) const {
  Lens lens = *this;
  lens.width = rect.width;
  lens.height = rect.height;
  lens.cx -= rect.x;
  lens.cy -= rect.y;
  return lens;
}

Image<Eigen::Vector2f> make_ray_table(const Lens& lens) {
  Image<Eigen::Vector2f> rays(lens.width, lens.height,
                              Eigen::Vector2f::Constant(std::numeric_limits<float>::quiet_NaN()));
  for (int y = 0; y < lens.height; ++y) {
    for (int x = 0; x < lens.width; ++x) {
      if (const auto ray = lens.ray_of(Eigen::Vector2d(x, y))) rays(x, y) = ray->cast<float>();
    }
  }
  return rays;
}

}  // namespace telemesh
