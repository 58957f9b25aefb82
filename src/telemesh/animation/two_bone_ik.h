#pragma once

#include <Eigen/Core>

namespace telemesh {

/// Unit vectors of a limb with a hinge in its middle.
struct LimbDirections {
  Eigen::Vector3f upper;
  Eigen::Vector3f lower;
  /// The lower bone is the upper one turned about this axis by 0 to 180 degrees. It is defined for
  /// a straight limb too.
  Eigen::Vector3f hinge;
};

/// Bends a leg or an arm so that its end is `reach_m` from its root, or as near as the bones'
/// lengths allow. The knee or elbow points as nearly as it can along `pole`.
LimbDirections solve_two_bone_ik(const Eigen::Vector3f& reach_m, float upper_m, float lower_m,
                                 const Eigen::Vector3f& pole);

}  // namespace telemesh
