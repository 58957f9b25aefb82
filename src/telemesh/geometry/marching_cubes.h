#pragma once

#include <cstdint>
#include <vector>

#include "telemesh/core/executor.h"
#include "telemesh/geometry/mesh.h"
#include "telemesh/geometry/surface.h"

namespace telemesh {

/// Marching cubes (Lorensen and Cline 1987). Any surface gives an indexed, oriented, closed
/// manifold, with vertex i on crossing i. The triangles depend on the signs alone. Keeps its memory
/// from one frame to the next.
class MarchingCubes {
 public:
  /// Replaces the mesh's positions and triangles.
  void triangulate(const Surface& surface, Executor& executor, Mesh& mesh);

 private:
  void place_vertices(const Surface& surface, int y, Mesh& mesh);
  void connect_cells(const Signs& signs, int y, Mesh& mesh) const;

  std::vector<std::uint32_t> first_vertex_of_plane_;
  std::vector<std::uint32_t> first_triangle_of_plane_;
  /// For each row and axis. Only those with a crossing are written.
  std::vector<std::uint32_t> first_vertex_of_row_;
};

Mesh triangulate(const Surface& surface);

}  // namespace telemesh
