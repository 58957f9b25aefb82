#pragma once

#include "telemesh/codec/quantization.h"

namespace telemesh {

// The positions of a point cloud whose order is free: sorted along a Z-order curve, as the steps
// from each to the next.

/// Gives the order: for each point that will be decoded, which row it is.
std::vector<std::uint32_t> encode_sorted_points(RangeEncoder& coder, const ValueTable& positions);

void decode_sorted_points(RangeDecoder& coder, ValueTable& positions, std::size_t count);

}  // namespace telemesh
