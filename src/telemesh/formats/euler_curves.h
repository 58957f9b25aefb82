#pragma once

#include <Eigen/Geometry>
#include <array>
#include <span>
#include <vector>

namespace telemesh {

/// Rotations as three angles each, which is how BVH has them.
struct EulerCurves {
  /// 0 is X. A rotation is the product of the turns about these axes, in this order.
  std::array<int, 3> axes{};
  std::vector<Eigen::Vector3d> angles_deg;
};

/// Curves without jumps: angles run on past 180 degrees. The order is Z, X, Y, unless that passes
/// so near to gimbal lock that another is clearly smoother.
EulerCurves euler_curves(std::span<const Eigen::Quaterniond> rotations);

}  // namespace telemesh
