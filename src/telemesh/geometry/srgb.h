#pragma once

#include <Eigen/Core>
#include <cmath>

#include "telemesh/geometry/image.h"

namespace telemesh {

/// glTF's colour factors and vertex colours are linear, from 0 to 1. Ours are sRGB.
inline Eigen::Vector3f linear_from_srgb(const Rgb& color) {
  return (to_vector(color) / 255).unaryExpr([](float c) {
    return c <= 0.04045F ? c / 12.92F : std::pow((c + 0.055F) / 1.055F, 2.4F);
  });
}

inline Rgb srgb_from_linear(const Eigen::Vector3f& linear) {
  return to_rgb(255 * linear.unaryExpr([](float c) {
    return c <= 0.0031308F ? 12.92F * c : 1.055F * std::pow(c, 1 / 2.4F) - 0.055F;
  }));
}

}  // namespace telemesh
