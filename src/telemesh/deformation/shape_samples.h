#pragma once

#include <Eigen/Core>
#include <algorithm>
#include <span>
#include <vector>

namespace telemesh {

/// Where a model's vertices are in a few of the shapes that it will take. They show which parts
/// only happen to touch at rest.
using ShapeSamples = std::span<const std::vector<Eigen::Vector3f>>;

/// The farthest apart that two vertices get.
inline float widest_gap(std::span<const Eigen::Vector3f> rest, ShapeSamples shapes, std::uint32_t a,
                        std::uint32_t b) {
  float widest = (rest[a] - rest[b]).norm();
  for (const std::vector<Eigen::Vector3f>& shape : shapes)
    widest = std::max(widest, (shape[a] - shape[b]).norm());
  return widest;
}

}  // namespace telemesh
