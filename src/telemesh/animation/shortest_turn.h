#pragma once

#include <Eigen/Geometry>

namespace telemesh {

/// The smallest rotation that takes one direction to another; none if either has no length. Eigen's
/// own brings a singular value decomposition into every file that calls it.
inline Eigen::Quaternionf shortest_turn(const Eigen::Vector3f& from, const Eigen::Vector3f& to) {
  const Eigen::Vector3f a = from.normalized();
  const Eigen::Vector3f b = to.normalized();
  const float cosine = a.dot(b);
  const bool is_reversal = cosine < -0.999999F;
  const Eigen::Vector3f axis = is_reversal ? a.unitOrthogonal() : a.cross(b);
  return Eigen::Quaternionf(is_reversal ? 0 : 1 + cosine, axis.x(), axis.y(), axis.z())
      .normalized();
}

}  // namespace telemesh
