#pragma once

#include <cstdint>
#include <vector>

#include "telemesh/core/random.h"
#include "telemesh/geometry/image.h"

namespace telemesh {

/// The grain of a colour camera. Drawing a number for each of six million values would take longer
/// than the rest of a frame, so each row gets a stretch of one long table, from a random start.
class ColorNoise {
 public:
  /// For images up to `width` wide. `sigma` is in levels of 255.
  ColorNoise(int width, float sigma, Random random);

  void add_to(ColorImage& image, Random random) const;

 private:
  /// Empty if there is no noise.
  std::vector<std::int16_t> table_;
};

}  // namespace telemesh
