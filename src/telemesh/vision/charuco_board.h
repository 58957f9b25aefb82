#pragma once

#include <vector>

#include "telemesh/vision/grey_image.h"

namespace telemesh {

/// A chessboard with an ArUco marker in each white square, as OpenCV draws it from version 4.6 on:
/// the top left square is black, and markers count along the rows. Places on it are in squares,
/// right and down from its top left corner.
struct CharucoBoard {
  int columns = 7;
  int rows = 5;

  /// Of a square, on the sheet that telemesh prints.
  static constexpr double kPrintedSquareM = 0.11;
  /// A marker's side, as a share of a square's.
  static constexpr double kMarkerShare = 0.75;
  static constexpr int kPixelsPerSquare = 8;

  /// Throws InputError for too few squares, or more than there are markers for.
  void validate() const;

  /// The middle of each marker, by its id.
  [[nodiscard]] std::vector<Eigen::Vector2d> marker_centers() const;

  /// With a pixel for each cell of a marker, 0 or 255, and no margin.
  [[nodiscard]] GreyImage draw() const;
};

}  // namespace telemesh
