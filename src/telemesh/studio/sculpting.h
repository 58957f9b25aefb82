#pragma once

#include <Eigen/Core>
#include <algorithm>
#include <array>
#include <cmath>
#include <initializer_list>
#include <vector>

#include "telemesh/core/smoothstep.h"

// Shapes as signed distances, negative inside (Hart 1996, "Sphere tracing"), and the soft masks
// that dent and paint them. The distances are estimates that are good near the surface.

namespace telemesh {

inline float square(float value) { return value * value; }

/// Goes smoothly from 0 at `from` to 1 at `to`, which may be the lower of the two.
inline float ramp(float from, float to, float value) {
  return smoothstep((value - from) / (to - from));
}

/// A bell that is 1 at `center` and 0 from `reach` away.
inline float bump(float value, float center, float reach) {
  return square(std::max(0.0F, 1 - square((value - center) / reach)));
}

/// Mixes `paint` into `color`.
inline void coat(Eigen::Vector3f& color, const Eigen::Vector3f& paint, float opacity) {
  color += opacity * (paint - color);
}

/// The union of two shapes, with a fillet where they are within `blend` of each other.
inline float smooth_union(float a, float b, float blend) {
  return std::min(a, b) - square(std::max(0.0F, blend - std::abs(a - b))) / (4 * blend);
}

/// What two shapes share, with its edge rounded.
inline float smooth_intersection(float a, float b, float blend) {
  return -smooth_union(-a, -b, blend);
}

inline float ellipsoid_distance(const Eigen::Vector3f& point, const Eigen::Vector3f& center,
                                const Eigen::Vector3f& radii) {
  const Eigen::Vector3f scaled = (point - center).cwiseQuotient(radii);
  const float level = scaled.norm();
  if (level < 1e-4F) return -radii.minCoeff();
  return level * (level - 1) / scaled.cwiseQuotient(radii).norm();
}

/// A rod with round ends, whose radius changes evenly along it.
inline float rod_distance(const Eigen::Vector3f& point, const Eigen::Vector3f& from,
                          float from_radius, const Eigen::Vector3f& to, float to_radius) {
  const Eigen::Vector3f axis = to - from;
  const float share = std::clamp((point - from).dot(axis) / axis.squaredNorm(), 0.0F, 1.0F);
  return (point - from - share * axis).norm() - from_radius - share * (to_radius - from_radius);
}

/// Smooth, from -1 to 1, with hills about one unit wide.
float smooth_noise(float x, float y, float z);

/// A smooth curve through (x, y) points in order of x. Beyond its ends it is level.
class Profile {
 public:
  Profile(std::initializer_list<std::array<float, 2>> points)
      : Profile(std::vector<std::array<float, 2>>(points)) {}
  explicit Profile(const std::vector<std::array<float, 2>>& points);

  /// The value and the slope.
  [[nodiscard]] Eigen::Vector2f with_slope(float x) const {
    const float place = (x - first_) * steps_per_unit_;
    if (place <= 0) return {values_.front(), 0};
    if (place >= kSteps) return {values_.back(), 0};
    const auto step = static_cast<std::size_t>(place);
    const float rise = values_[step + 1] - values_[step];
    return {values_[step] + (place - static_cast<float>(step)) * rise, rise * steps_per_unit_};
  }
  float operator()(float x) const { return with_slope(x).x(); }

 private:
  static constexpr int kSteps = 256;

  float first_;
  float steps_per_unit_;
  std::array<float, kSteps + 1> values_{};
};

/// A column along y whose oval outline changes with height. It goes on for ever at both ends.
class Loft {
 public:
  struct Section {
    float y;
    float half_width;
    /// The outline's largest and smallest z.
    float front;
    float back;
    float center_x = 0;
  };

  /// Sections in order of y. `squareness` is the share by which the diagonals bulge beyond an
  /// ellipse's.
  Loft(float squareness, std::initializer_list<Section> sections);

  [[nodiscard]] float distance(const Eigen::Vector3f& point) const;

 private:
  float squareness_;
  Profile half_width_;
  Profile half_depth_;
  Profile center_x_;
  Profile center_z_;
};

}  // namespace telemesh
