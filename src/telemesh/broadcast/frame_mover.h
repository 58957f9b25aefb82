#pragma once

#include "telemesh/broadcast/track_encoder.h"
#include "telemesh/geometry/rasterizer.h"

namespace telemesh {

/// Bends and moves a captured frame so that it is one again, which any mesh track can carry: the
/// surface goes back on the lattice, the cameras go with it, and their images follow the bend.
class FrameMover {
 public:
  /// `shape` is the frame's surface as a mesh. `bent` has a new place for each of its vertices, or
  /// is empty, and the move comes after it. The result is valid as long as `frame`, and until the
  /// next call.
  MosaicFrame move(const MosaicFrame& frame, const Mesh& shape,
                   std::span<const Eigen::Vector3f> bent, const Eigen::Isometry3f& new_from_old);

 private:
  void follow_bend(const MosaicFrame& frame, const Mesh& shape);

  Mesh mesh_;
  Surface surface_;
  MosaicLayout layout_;
  ColorImage mosaic_;
  Rasterizer rasterizer_{0};
};

}  // namespace telemesh
