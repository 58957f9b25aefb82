#pragma once

#include "telemesh/codec/mesh_frame.h"
#include "telemesh/reconstruction/painter.h"

namespace telemesh {

struct MosaicPainting {
  PaintOptions paint = {};
  /// Tiles are first shrunk by a whole factor, until a pixel on the mesh is about this large.
  float pixel_m = 0;
  /// What else was on the stage, and may have hidden the mesh from a camera.
  const Mesh* others = nullptr;
};

/// The mesh with the mosaic's colours, if there are tiles.
Mesh paint_from_mosaic(Mesh mesh, const MosaicLayout& layout, const ColorImage& mosaic,
                       const MosaicPainting& painting, Executor& executor);

}  // namespace telemesh
