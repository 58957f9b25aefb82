#pragma once

#include "telemesh/deformation/laplacian.h"
#include "telemesh/deformation/shape_samples.h"

namespace telemesh {

/// Each loose piece of a mesh takes harmonics to itself, so buttons and eyelashes would leave none
/// for the rest, and skin would come through clothes. This ties pieces together wherever they are
/// near and stay so. If many are still loose, it adds `last_resort`.
std::vector<VertexTie> ties_between_pieces(const Mesh& mesh, ShapeSamples shapes,
                                           std::span<const VertexTie> last_resort);

}  // namespace telemesh
