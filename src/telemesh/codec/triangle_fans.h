#pragma once

#include "telemesh/codec/corner_mesh.h"
#include "telemesh/codec/range_coder.h"

namespace telemesh {

// Connectivity as triangle fans (Ahmad 2014, section 3.9.1). Each vertex in turn gives the fans of
// its remaining triangles, so the mesh need not be manifold or oriented.

TracedMesh encode_triangle_fans(RangeEncoder& coder, const std::vector<Triangle>& triangles,
                                std::size_t vertices);

/// If the coder has failed afterwards, the mesh is of no use.
CornerMesh decode_triangle_fans(RangeDecoder& coder, std::size_t triangles, std::size_t vertices);

}  // namespace telemesh
