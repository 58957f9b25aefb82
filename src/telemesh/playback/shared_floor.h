#pragma once

#include <Eigen/Geometry>
#include <algorithm>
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

/// PerformerCard::floor_from_world for a model within `box`: it stands on its lowest point.
inline Eigen::Isometry3f floor_from_model(const Eigen::AlignedBox3f& box) {
  if (box.isEmpty()) return Eigen::Isometry3f::Identity();
  return Eigen::Isometry3f(
      Eigen::Translation3f(-box.center().x(), -box.min().y(), -box.center().z()));
}

/// By how much a model within `box` is scaled on the floor. Many files have no true unit, so one
/// that would be lost among people, or would swallow them, is brought to their order of size.
inline float scale_on_floor(const Eigen::AlignedBox3f& box) {
  constexpr float kSmallestM = 0.4F;
  constexpr float kLargestM = 2.5F;
  const float size = box.isEmpty() ? 0 : box.sizes().maxCoeff();
  return std::isnormal(size) ? std::clamp(size, kSmallestM, kLargestM) / size : 1;
}

}  // namespace telemesh
