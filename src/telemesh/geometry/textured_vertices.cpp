#include "telemesh/geometry/textured_vertices.h"

#include <numeric>

namespace telemesh {

TexturedVertices split_at_seams(const Mesh& mesh) {
  TexturedVertices split;
  split.triangles = mesh.triangles;
  if (mesh.uvs.empty()) {
    split.sources.resize(mesh.positions.size());
    std::iota(split.sources.begin(), split.sources.end(), 0U);
    return split;
  }
  // The copies of each vertex form a chain, newest first.
  constexpr std::uint32_t kEnd = 0xFFFFFFFF;
  std::vector<std::uint32_t> newest(mesh.positions.size(), kEnd);
  std::vector<std::uint32_t> older;
  for (std::size_t t = 0; t < mesh.triangles.size(); ++t) {
    for (int corner = 0; corner < 3; ++corner) {
      const std::uint32_t vertex = mesh.triangles[t][corner];
      const Eigen::Vector2f& uv = mesh.uvs[t][corner];
      std::uint32_t copy = newest[vertex];
      while (copy != kEnd && split.uvs[copy] != uv) copy = older[copy];
      if (copy == kEnd) {
        copy = static_cast<std::uint32_t>(split.sources.size());
        older.push_back(newest[vertex]);
        newest[vertex] = copy;
        split.sources.push_back(vertex);
        split.uvs.push_back(uv);
      }
      split.triangles[t][corner] = copy;
    }
  }
  return split;
}

}  // namespace telemesh
