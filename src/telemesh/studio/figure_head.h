#pragma once

#include <Eigen/Core>

// The built-in figure's head, hair and neck, at rest in the world.

namespace telemesh {

float head_distance(const Eigen::Vector3f& point);
Eigen::Vector3f head_color(const Eigen::Vector3f& point);

/// The neck alone, which clothes are fitted around.
float neck_distance(const Eigen::Vector3f& point);

inline Eigen::Vector3f figure_skin_color() { return {224, 172, 140}; }

}  // namespace telemesh
