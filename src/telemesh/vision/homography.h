#pragma once

#include <Eigen/Geometry>
#include <span>

namespace telemesh {

/// The projective map that takes each of `from` nearest to its partner, by the normalised direct
/// linear transform. It needs four points of which no three are in line.
Eigen::Matrix3d fit_homography(std::span<const Eigen::Vector2d> from,
                               std::span<const Eigen::Vector2d> to);

inline Eigen::Vector2d map_point(const Eigen::Matrix3d& homography, const Eigen::Vector2d& point) {
  return (homography * point.homogeneous()).hnormalized();
}

}  // namespace telemesh
