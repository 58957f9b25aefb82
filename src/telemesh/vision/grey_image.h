#pragma once

#include <cstdint>

#include "telemesh/geometry/image.h"

namespace telemesh {

using GreyImage = Image<std::uint8_t>;

GreyImage to_grey(const ColorImage& image);

inline float sample_grey(const GreyImage& image, const Eigen::Vector2f& pixel) {
  return sample_bilinear(image, pixel.x(), pixel.y(),
                         [](std::uint8_t value) { return static_cast<float>(value); });
}

}  // namespace telemesh
