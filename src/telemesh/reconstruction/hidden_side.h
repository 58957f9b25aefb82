#pragma once

#include <array>
#include <span>

#include "telemesh/reconstruction/depth_view.h"

namespace telemesh {

/// Guesses the back of a performer whom no camera sees from behind. Without it the surface would
/// run on to the edge of the grid. Keeps its memory from one frame to the next.
///
/// The silhouette is inflated like a membrane, which makes limbs round, and that thickness is added
/// to a smoothed copy of the front. A limb in front of the body is inflated apart from it.
class HiddenSide {
 public:
  /// The depth of the back under each pixel of the view's crop that has a reading.
  const Image<float>& guess(const DepthView& view);

 private:
  /// About a centimetre of the silhouette.
  struct Cell {
    /// 0 outside the silhouette.
    float front_m = 0;
    float smooth_front_m = 0;
    /// Solves "Laplacian = -1", in cells, with 0 at the edges.
    float inflation = 0;
    /// For each of the four neighbours, 1 if it is of the same surface.
    std::array<float, 4> joins{};
    /// The neighbours that are edges, or are joined. A nearer limb that hides the surface is
    /// neither.
    float stiffness = 0;
  };
  void gather_cells(const DepthView& view);
  void join_cells();
  void inflate();
  [[nodiscard]] float back_at(int x, int y, float front_m, float focal_px) const;

  int cell_px_ = 1;
  /// With a ring of empty cells around them.
  Image<Cell> cells_;
  Image<float> back_m_;
};

/// `box` with room for the guessed back, if the cameras are all on one side.
Eigen::AlignedBox3f with_hidden_side(const Eigen::AlignedBox3f& box,
                                     std::span<const Camera> cameras);

}  // namespace telemesh
