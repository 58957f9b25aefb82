#include "telemesh/deformation/piece_ties.h"

#include "telemesh/core/disjoint_sets.h"
#include "telemesh/geometry/point_index.h"

namespace telemesh {

std::vector<VertexTie> ties_between_pieces(const Mesh& mesh, ShapeSamples shapes,
                                           std::span<const VertexTie> last_resort) {
  constexpr std::size_t kMostLoosePieces = 8;
  const std::span<const Eigen::Vector3f> rest = mesh.positions;
  std::vector<VertexTie> ties;
  DisjointSets pieces(rest.size());
  for (const auto& [a, b, c] : mesh.triangles) {
    pieces.join(a, b);
    pieces.join(a, c);
  }
  const auto count_pieces = [&] {
    std::size_t count = 0;
    for (std::uint32_t v = 0; v < rest.size(); ++v) count += pieces.find(v) == v ? 1 : 0;
    return count;
  };
  if (!mesh.triangles.empty() && count_pieces() > 1) {
    const float slack = 0.001F * bounding_box(rest).diagonal().norm();
    const PointIndex index(mesh.positions);
    for (std::uint32_t v = 0; v < rest.size(); ++v) {
      const std::vector<std::uint32_t> near = index.nearest(rest[v], 16);
      const auto found = std::ranges::find_if(near, [&](std::uint32_t u) {
        return pieces.find(u) != pieces.find(v) &&
               widest_gap(rest, shapes, u, v) <
                   std::min(1.2F * (rest[u] - rest[v]).norm() + slack, 30 * slack);
      });
      if (found != near.end()) ties.push_back({v, *found});
    }
    for (const auto& [a, b] : ties) pieces.join(a, b);
  }
  if ((mesh.triangles.empty() ? last_resort.size() : count_pieces()) <= kMostLoosePieces)
    return ties;
  std::ranges::copy_if(last_resort, std::back_inserter(ties), [&](const VertexTie& tie) {
    return pieces.find(tie[0]) != pieces.find(tie[1]);
  });
  return ties;
}

}  // namespace telemesh
