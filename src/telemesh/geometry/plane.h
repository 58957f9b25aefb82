#pragma once

#include <Eigen/Geometry>

namespace telemesh {

/// signedDistance() is positive on the side that the normal points to.
using Plane = Eigen::Hyperplane<float, 3, Eigen::DontAlign>;

}  // namespace telemesh
