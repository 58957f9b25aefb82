#pragma once

#include "telemesh/deformation/laplacian.h"
#include "telemesh/deformation/progressive_model.h"
#include "telemesh/deformation/shape_samples.h"

namespace telemesh {

/// How a model grows from one vertex.
struct Progression {
  ProgressiveLayout layout;
  std::vector<VertexSplit> splits;
  /// Which vertex of the model each split adds. Those of a mesh that no triangle uses are left out.
  std::vector<std::uint32_t> sources;
  /// Between the separate pieces of the model, as few as join them all. They count in `splits`.
  std::vector<VertexTie> ties;
};

/// Collapses half-edges, or contracts pairs of points, in the order of their quadric error (Garland
/// and Heckbert 1997), which here also keeps the vertices that are left evenly spread. Collapses
/// that fold the surface or drag a seam come late. Any triangles will do, but one that names a
/// vertex twice is dropped. Positions get `bits` bits over the longest side. There must be a point,
/// or a triangle.
Progression contract_model(const Model& model, int bits, Executor& executor,
                           ShapeSamples shapes = {});

}  // namespace telemesh
