#pragma once

#include <Eigen/Core>

// The built-in figure's trainers, at rest in the world. Their soles lie on y = 0.

namespace telemesh {

float shoe_distance(const Eigen::Vector3f& point);
Eigen::Vector3f shoe_color(const Eigen::Vector3f& point);

}  // namespace telemesh
