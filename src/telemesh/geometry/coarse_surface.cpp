#include "telemesh/geometry/coarse_surface.h"

#include <utility>

namespace telemesh {

void coarsen(const Surface& fine, Surface& coarse) {
  const Grid& from = fine.grid();
  coarse.clear();
  if (fine.crossings.empty()) return;
  // Even nodes of the world's lattice are kept, so that a moving grid does not make them flicker.
  const Eigen::Vector3i shift = from.first_node.unaryExpr([](int node) { return node & 1; });
  const Grid grid{(from.size + shift) / 2 + Eigen::Vector3i::Ones(), 2 * from.voxel_size_m,
                  (from.first_node - shift) / 2};
  coarse.signs.reset(grid);
  for (int y = shift.y(); y < from.size.y(); y += 2) {
    for (int z = shift.z(); z < from.size.z(); z += 2) {
      for (int word = 0; word < fine.signs.words_per_row(); ++word) {
        const std::uint64_t kept = std::uint64_t{0x5555555555555555} << shift.x();
        for_each_bit(fine.signs.row(y, z)[word] & kept, [&](int bit) {
          coarse.signs.set((64 * word + bit + 1) / 2, (y + 1) / 2, (z + 1) / 2, true);
        });
      }
    }
  }

  std::vector<std::pair<std::uint64_t, float>> found;
  std::size_t index = 0;
  for (int y = 0; y < from.size.y(); ++y) {
    for_each_crossed_edge(fine.signs, y, [&](int x, int z, int axis) {
      const float share = fine.crossings[index++];
      const Eigen::Vector3i node = Eigen::Vector3i(x, y, z) + shift;
      if (((node[(axis + 1) % 3] | node[(axis + 2) % 3]) & 1) != 0) return;
      const Eigen::Vector3i low = node / 2;
      const Eigen::Vector3i high = low + Eigen::Vector3i::Unit(axis);
      if (coarse.signs.inside(low.x(), low.y(), low.z()) ==
          coarse.signs.inside(high.x(), high.y(), high.z())) {
        return;
      }
      const std::uint64_t run = 3 * std::uint64_t{grid.row(low.y(), low.z())} + axis;
      found.emplace_back(run * grid.size.x() + low.x(),
                         std::clamp((static_cast<float>(node[axis] & 1) + share) / 2,
                                    Surface::kCornerMargin, 1 - Surface::kCornerMargin));
    });
  }
  std::ranges::sort(found);
  for (const auto& [edge, share] : found) coarse.crossings.push_back(share);
}

}  // namespace telemesh
