#pragma once

#include <Eigen/Core>
#include <cstddef>

namespace telemesh {

/// Where one of `count` performers stands on the floor that they share: in rows of five along X,
/// about the origin, with later rows behind and between the earlier ones.
inline Eigen::Vector3f place_on_floor(std::size_t index, std::size_t count) {
  constexpr std::size_t kInRow = 5;
  constexpr float kSpacingM = 1.6F;
  const std::size_t row = index / kInRow;
  const float middle = static_cast<float>(std::min(count, kInRow) - 1) / 2;
  const float column = static_cast<float>(index % kInRow) + 0.5F * static_cast<float>(row % 2);
  return kSpacingM * Eigen::Vector3f(column - middle, 0, -static_cast<float>(row));
}

}  // namespace telemesh
