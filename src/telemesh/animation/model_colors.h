#pragma once

#include <Eigen/Core>
#include <cmath>

namespace telemesh {

// A model's materials are linear and its vertices sRGB, both from 0 to 1.

inline Eigen::Vector3f linear_of(const Eigen::Vector3f& srgb) {
  return srgb.unaryExpr([](float c) {
    return c >= 1          ? 1
           : c <= 0.04045F ? std::max(c, 0.0F) / 12.92F
                           : std::pow((c + 0.055F) / 1.055F, 2.4F);
  });
}

inline Eigen::Vector3f srgb_of(const Eigen::Vector3f& linear) {
  return linear.unaryExpr([](float c) {
    return c >= 1            ? 1
           : c <= 0.0031308F ? 12.92F * std::max(c, 0.0F)
                             : 1.055F * std::pow(c, 1 / 2.4F) - 0.055F;
  });
}

}  // namespace telemesh
