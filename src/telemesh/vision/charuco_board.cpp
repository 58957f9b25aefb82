#include "telemesh/vision/charuco_board.h"

#include "telemesh/core/input_error.h"
#include "telemesh/vision/aruco_markers.h"

namespace telemesh {

void CharucoBoard::validate() const {
  if (std::min(columns, rows) < 4 || std::max(columns, rows) > 25 ||
      columns * rows / 2 > kArucoMarkerCount) {
    throw InputError(
        "A board cannot have {}x{} squares. It needs at least 4 each way, and at most {} in all.",
        columns, rows, 2 * kArucoMarkerCount);
  }
}

std::vector<Eigen::Vector2d> CharucoBoard::marker_centers() const {
  std::vector<Eigen::Vector2d> centers;
  for (int row = 0; row < rows; ++row) {
    for (int column = 1 - row % 2; column < columns; column += 2) {
      centers.emplace_back(column + 0.5, row + 0.5);
    }
  }
  return centers;
}

GreyImage CharucoBoard::draw() const {
  static_assert(kMarkerShare * kPixelsPerSquare == kArucoCells);
  GreyImage image(columns * kPixelsPerSquare, rows * kPixelsPerSquare);
  int id = 0;
  for (const Eigen::Vector2d& center : marker_centers()) {
    const Eigen::Vector2i corner = center.cast<int>() * kPixelsPerSquare;
    for (int y = 0; y < kPixelsPerSquare; ++y) {
      for (int x = 0; x < kPixelsPerSquare; ++x) {
        const bool is_white = std::min(x, y) == 0 || std::max(x, y) > kArucoCells ||
                              is_aruco_cell_white(id, x - 1, y - 1);
        image(corner.x() + x, corner.y() + y) = is_white ? 255 : 0;
      }
    }
    ++id;
  }
  return image;
}

}  // namespace telemesh
