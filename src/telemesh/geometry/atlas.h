#pragma once

#include <vector>

#include "telemesh/geometry/mesh.h"

namespace telemesh {

/// A mesh cut into flat charts, and those packed into one image.
struct Atlas {
  /// Charts are at least twice this many texels apart.
  static constexpr int kPadding = 3;

  int width = 0;
  int height = 0;
  /// For each triangle, in texels, whose centres are at integers.
  std::vector<TriangleUvs> corners;
  std::size_t chart_count = 0;
};

/// Each chart is a connected patch, projected along the axis that it faces, at `texel_m` to the
/// texel. No triangle is flipped, and a chart stops before it would pass over itself. Texels are
/// made larger if the image would be more than about 4096 wide.
Atlas lay_out_atlas(const Mesh& mesh, float texel_m);

/// The corners as texture coordinates.
std::vector<TriangleUvs> atlas_uvs(const Atlas& atlas);

}  // namespace telemesh
