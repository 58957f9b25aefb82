#pragma once

#include <Eigen/Geometry>
#include <cmath>
#include <numbers>

namespace telemesh {

/// A turn about +Y, anticlockwise from above, and then a shift. Unlike a matrix it stays rigid,
/// however many are chained.
struct FloorMove {
  float yaw_rad = 0;
  Eigen::Vector3f shift_m = Eigen::Vector3f::Zero();

  [[nodiscard]] Eigen::Isometry3f isometry() const {
    return Eigen::Translation3f(shift_m) * Eigen::AngleAxisf(yaw_rad, Eigen::Vector3f::UnitY());
  }

  [[nodiscard]] float yaw_deg() const { return yaw_rad * 180 / std::numbers::pi_v<float>; }

  [[nodiscard]] FloorMove inverse() const { return {-yaw_rad, isometry().inverse().translation()}; }

  FloorMove operator*(const FloorMove& first) const {
    return {std::remainder(yaw_rad + first.yaw_rad, 2 * std::numbers::pi_v<float>),
            isometry() * first.shift_m};
  }

  bool operator==(const FloorMove&) const = default;
};

}  // namespace telemesh
