#pragma once

#include <Eigen/Geometry>

namespace telemesh {

/// Scales, then rotates, then translates, as a glTF node does.
struct Transform {
  Eigen::Vector3f translation = Eigen::Vector3f::Zero();
  /// Of unit length.
  Eigen::Quaternionf rotation = Eigen::Quaternionf::Identity();
  Eigen::Vector3f scale = Eigen::Vector3f::Ones();

  [[nodiscard]] Eigen::Affine3f affine() const {
    Eigen::Affine3f result = Eigen::Affine3f::Identity();
    result.linear() = rotation.toRotationMatrix() * scale.asDiagonal();
    result.translation() = translation;
    return result;
  }
};

/// Finite, and of unit length but for rounding.
inline bool is_rotation(const Eigen::Quaternionf& rotation) {
  return std::abs(rotation.norm() - 1) < 1e-3F;
}

}  // namespace telemesh
