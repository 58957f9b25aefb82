#pragma once

#include <array>
#include <string>
#include <vector>

#include "telemesh/vision/grey_image.h"

namespace telemesh {

/// The smallest QR code of a text with the most error correction: a pixel for each module, 0 or
/// 255, and no margin.
GreyImage draw_qr_code(const std::string& text);

struct QrSighting {
  std::string text;
  /// The code's own top left, top right, bottom right and bottom left.
  std::array<Eigen::Vector2f, 4> corners;
};

/// Reads all codes that are about `side_px` wide, at any rotation, in a picture without
/// perspective.
std::vector<QrSighting> read_qr_codes(const GreyImage& image, float side_px);

}  // namespace telemesh
