#pragma once

#include <optional>
#include <vector>

#include "telemesh/geometry/lens.h"
#include "telemesh/vision/charuco_board.h"

namespace telemesh {

struct CharucoSighting {
  /// The places on the board, in squares, at which four squares were seen to meet.
  std::vector<Eigen::Vector2d> corners;
  /// The homography through all of them, to the lens's rays.
  Eigen::Matrix3d ray_from_board;
};

/// Markers say which corner is which, and each corner is then found to a fraction of a pixel. The
/// board may be partly hidden. Nothing without two markers and eight corners.
std::optional<CharucoSighting> find_charuco_board(const GreyImage& image, const Lens& lens,
                                                  const CharucoBoard& board);

}  // namespace telemesh
