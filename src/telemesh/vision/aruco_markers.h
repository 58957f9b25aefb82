#pragma once

#include <array>
#include <vector>

#include "telemesh/vision/grey_image.h"

namespace telemesh {

// The markers of OpenCV's dictionary DICT_4X4_50 (Garrido-Jurado et al. 2014). OpenCV's own module
// for them is not used, because Debian packs it with Qt, VTK and Tesseract.

inline constexpr int kArucoMarkerCount = 50;
/// Along a side, with the black border.
inline constexpr int kArucoCells = 6;

bool is_aruco_cell_white(int id, int column, int row);

struct ArucoSighting {
  int id = 0;
  /// The marker's own top left, top right, bottom right and bottom left, to about a pixel.
  std::array<Eigen::Vector2d, 4> corners;
};

/// Every dark quadrilateral that reads as a marker. Some may be chance.
std::vector<ArucoSighting> find_aruco_markers(const GreyImage& image);

}  // namespace telemesh
