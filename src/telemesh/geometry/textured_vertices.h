#pragma once

#include <cstdint>
#include <vector>

#include "telemesh/geometry/mesh.h"

namespace telemesh {

/// A mesh's vertices as files and graphics cards want them: one for each pair of a position and
/// texture coordinates.
struct TexturedVertices {
  /// The mesh's vertex behind each of these.
  std::vector<std::uint32_t> sources;
  /// Empty if the mesh has none.
  std::vector<Eigen::Vector2f> uvs;
  /// The mesh's triangles, on these vertices.
  std::vector<Triangle> triangles;
};

TexturedVertices split_at_seams(const Mesh& mesh);

}  // namespace telemesh
