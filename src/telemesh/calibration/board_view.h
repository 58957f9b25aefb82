#pragma once

#include <optional>
#include <vector>

#include "telemesh/geometry/camera.h"
#include "telemesh/vision/charuco_board.h"

namespace telemesh {

/// A board as one camera measured it at one instant.
struct BoardView {
  /// Each inner corner of the board, row by row, in the depth camera's frame, if it was seen.
  std::vector<std::optional<Eigen::Vector3d>> corners;
  double square_m = 0;
  /// The depth pixels that are on the board.
  MaskImage mask;
};

/// Finds the corners in colour, and puts them on the plane that depth gives the board, so its size
/// need not be known. Nothing if the board is not in both images, or if they disagree so much that
/// its squares come out askew. `depth_rays` is the depth lens's ray table.
std::optional<BoardView> view_board(const Camera& camera, const Image<Eigen::Vector2f>& depth_rays,
                                    const CameraFrame& frame, const CharucoBoard& board);

}  // namespace telemesh
