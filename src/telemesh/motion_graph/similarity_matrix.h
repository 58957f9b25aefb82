#pragma once

#include <vector>

#include "telemesh/animation/point_clip.h"
#include "telemesh/geometry/image.h"

namespace telemesh {

struct SimilarityOptions {
  /// The temporal window reaches so far to either side. The paper's is two frames.
  double window_s = 2.0 / 30;
  /// Also compares how fast the body travels and turns in that time. Aligning each pair of frames
  /// on its own hides that, and a walk would match itself backwards wherever the limbs stand still.
  bool compares_travel = true;
};

/// The similarity matrix of MacQuarrie and Steed, section 2, in metres: the mean distance between
/// the joints of two frames that are aligned about the vertical, averaged along the diagonal over
/// the temporal window. It keeps no cell, and computes any part. Threads may ask at once.
class SimilarityMatrix {
 public:
  /// The clips have one frame time, and stand on one floor.
  SimilarityMatrix(const PointClip& a, const PointClip& b, const SimilarityOptions& options = {});

  /// Those that are compared: the ones that both clips mostly have.
  [[nodiscard]] JointSet joints() const { return joints_; }

  /// Frames to either side.
  [[nodiscard]] int window() const { return window_; }

  /// Memory for compute().
  struct Tile {
    Image<float> distances_m;
    Image<float> unfiltered;
  };

  /// Fills `tile.distances_m`, with A's frames down and B's across. `rect` may reach outside. A
  /// cell is infinite there, where its window leaves a run, and where too many joints are missing.
  void compute(const PixelRect& rect, Tile& tile) const;

 private:
  JointSet joints_;
  int window_;
  /// A's features by frame, and B's by block.
  std::vector<float> rows_;
  std::vector<float> blocks_;
  std::vector<bool> has_window_a_;
  std::vector<bool> has_window_b_;
};

}  // namespace telemesh
