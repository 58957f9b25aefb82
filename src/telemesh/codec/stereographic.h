#pragma once

#include <Eigen/Geometry>

namespace telemesh {

// A rotation as three numbers from -1 to 1: the stereographic projection of its quaternion, which
// is about as fine at half a turn as at none.

inline Eigen::Vector3f stereographic_of(const Eigen::Quaternionf& rotation) {
  const Eigen::Vector4f q = rotation.coeffs().normalized() * (rotation.w() < 0 ? -1 : 1);
  return q.head<3>() / (1 + q.w());
}

inline Eigen::Quaternionf rotation_of_stereographic(const Eigen::Vector3f& p) {
  Eigen::Quaternionf rotation;
  rotation.coeffs() << 2 * p, 1 - p.squaredNorm();
  rotation.coeffs() /= 1 + p.squaredNorm();
  return rotation;
}

}  // namespace telemesh
