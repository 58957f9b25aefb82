#pragma once

#include <span>

#include "telemesh/geometry/distance_transform.h"
#include "telemesh/reconstruction/depth_view.h"

namespace telemesh {

/// Guesses the back of a performer whom no camera sees from behind. Without it the surface would
/// run on to the edge of the grid. Limbs come out round, and a trunk flatter than it is wide.
/// Keeps its memory from one frame to the next.
class HiddenSide {
 public:
  /// The depth of the back under each pixel of the view's crop that has a reading.
  const Image<float>& guess(const DepthView& view);

 private:
  void measure_distance_to_edges(const DepthView& view);
  void spread_half_widths(const DepthView& view);

  DistanceTransform transform_;
  Image<float> distance_px_;
  Image<float> half_width_px_;
  Image<float> back_m_;
  Image<float> scratch_;
};

/// `box` with room for the guessed back, if the cameras are all on one side.
Eigen::AlignedBox3f with_hidden_side(const Eigen::AlignedBox3f& box,
                                     std::span<const Camera> cameras);

}  // namespace telemesh
