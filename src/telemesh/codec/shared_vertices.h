#pragma once

#include "telemesh/codec/corner_mesh.h"
#include "telemesh/codec/model_coding.h"
#include "telemesh/codec/range_coder.h"

namespace telemesh {

// Connectivity by shared vertex analysis (Ahmad 2014, section 3.9.2): each face by the vertices
// that it shares with the one before. Faces keep their order and their first corners.

TracedMesh encode_shared_vertices(RangeEncoder& coder, const std::vector<Triangle>& triangles,
                                  std::size_t vertices, Binarization binarization);

/// If the coder has failed afterwards, the mesh is of no use.
CornerMesh decode_shared_vertices(RangeDecoder& coder, std::size_t triangles, std::size_t vertices);

}  // namespace telemesh
