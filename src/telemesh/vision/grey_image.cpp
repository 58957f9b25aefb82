#include "telemesh/vision/grey_image.h"

namespace telemesh {

GreyImage to_grey(const ColorImage& image) {
  GreyImage grey(image.width(), image.height());
  std::ranges::transform(image.pixels(), grey.pixels().begin(), [](const Rgb& color) {
    return static_cast<std::uint8_t>((77 * color[0] + 150 * color[1] + 29 * color[2]) >> 8);
  });
  return grey;
}

}  // namespace telemesh
