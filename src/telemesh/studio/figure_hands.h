#pragma once

#include <Eigen/Core>

// The built-in figure's bare forearms and hands, with a watch, at rest in the world.

namespace telemesh {

float hand_distance(const Eigen::Vector3f& point);
Eigen::Vector3f hand_color(const Eigen::Vector3f& point);

}  // namespace telemesh
