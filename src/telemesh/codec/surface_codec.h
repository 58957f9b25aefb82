#pragma once

#include <array>
#include <string>
#include <string_view>

#include "telemesh/codec/crossing_coding.h"
#include "telemesh/core/executor.h"
#include "telemesh/core/result.h"
#include "telemesh/geometry/surface.h"

namespace telemesh {

/// Codes an isosurface as its signs and its crossings, so that its connectivity costs nothing
/// (docs/bitstreams.md). Keeps its memory from one frame to the next.
class SurfaceCodec {
 public:
  static constexpr int kDefaultBits = 11;

  /// The signs are kept exactly. Crossings are rounded so that the surface moves no more, on
  /// average, than when points are rounded to its longest side over 2^`bits`, which is how Draco
  /// counts its bits; but to no finer than a 64th of a voxel. An error if the surface is larger
  /// than any decoder would accept.
  Result<std::string> encode(const Surface& surface, int bits = kDefaultBits,
                             Executor& executor = serial_executor());

  /// The memory that this takes is in proportion to the size of `bytes`, whatever they hold.
  Status decode(std::string_view bytes, Surface& surface, Executor& executor = serial_executor());

 private:
  std::array<CrossingCoder, 3> crossing_coders_;
  std::vector<std::uint32_t> plane_starts_;
};

}  // namespace telemesh
