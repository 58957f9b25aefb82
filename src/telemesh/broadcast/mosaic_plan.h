#pragma once

#include <span>
#include <vector>

#include "telemesh/codec/mesh_frame.h"
#include "telemesh/geometry/mesh.h"

namespace telemesh {

/// The part of a camera's colour image that a tile shows.
struct TileSource {
  std::size_t camera = 0;
  PixelRect rect;
  /// A tile's pixel is the mean of this many pixels along each side.
  int shrink = 1;
  /// The size of a tile's pixel on the performer.
  float pixel_m = 0;
};

struct MosaicPlan {
  /// A tile's sides are multiples of this.
  static constexpr int kGrain = 8;

  MosaicLayout layout;
  /// One for each tile.
  std::vector<TileSource> sources;
};

/// A tile for each camera that sees the mesh, with room for it to move. Images are shrunk by
/// the least whole factor that stays within `most_pixels`. A camera whose lens
/// has no pixels gets no tile.
MosaicPlan plan_mosaic(const Mesh& mesh, std::span<const Viewpoint> cameras, int most_pixels);

/// Whether the tiles show all of the mesh that their cameras do.
bool still_fits(const MosaicPlan& plan, const Mesh& mesh, std::span<const Viewpoint> cameras);

}  // namespace telemesh
