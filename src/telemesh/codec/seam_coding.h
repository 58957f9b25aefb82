#pragma once

#include "telemesh/codec/corner_mesh.h"
#include "telemesh/codec/quantization.h"

namespace telemesh {

/// The mesh of an attribute that has seams: its vertices are the values.
struct SeamedMesh {
  /// The same triangles as the surface's. Corners do not face each other across a seam.
  CornerMesh mesh;
  /// Only when encoding: for each value, which row of the input it is.
  std::vector<std::uint32_t> sources;
};

/// `corners` count in the rows of `table`, for each triangle of `surface`. Equal rows at one vertex
/// become one value.
SeamedMesh encode_seams(RangeEncoder& coder, const CornerMesh& surface,
                        const std::vector<Triangle>& corners, const ValueTable& table);

CornerMesh decode_seams(RangeDecoder& coder, const CornerMesh& surface);

/// Each triangle's material, mostly as that of a neighbour. The decoder fails on one of `count` or
/// more.
template <bool IsEncoding>
void code_triangle_materials(RangeCoder<IsEncoding>& coder, const CornerMesh& surface,
                             std::size_t count,
                             Coded<IsEncoding, std::vector<std::uint16_t>>& materials);

}  // namespace telemesh
