#pragma once

#include <Eigen/Core>
#include <cstdint>

#include "telemesh/studio/sculpture_meshing.h"

// The built-in figure's clothes, at rest in the world: an open plaid shirt with rolled sleeves over
// a printed T-shirt, and jeans.

namespace telemesh {

/// The pieces of plaid that the shirt is sewn from, as Paint::region. Their paint is near white,
/// and a texture gives the colour.
enum class ShirtPanel : std::uint8_t { kNone, kBody, kYoke, kSleeve };

float shirt_distance(const Eigen::Vector3f& point);
Paint shirt_paint(const Eigen::Vector3f& point);

float jeans_distance(const Eigen::Vector3f& point);
Eigen::Vector3f jeans_color(const Eigen::Vector3f& point);

}  // namespace telemesh
