#include "telemesh/tracking/volume_tips.h"

#include <algorithm>

#include "telemesh/core/disjoint_sets.h"

namespace telemesh {
namespace {

constexpr int kLeastProminenceMm = 70;
constexpr int kWayStepMm = 2;
constexpr int kNotReached = std::numeric_limits<int>::max();
constexpr std::int32_t kNoVoxel = -1;

/// A volume's voxels as a graph, by their places in its list.
class VoxelGraph {
 public:
  explicit VoxelGraph(const BinaryVolume& volume)
      : volume_(&volume), numbers_(volume.grid.node_count(), kNoVoxel) {
    for (std::size_t v = 0; v < volume.voxels.size(); ++v)
      numbers_[volume.index(volume.voxels[v])] = static_cast<std::int32_t>(v);
    for (int i = 0; i < 27; ++i) {
      const Eigen::Vector3i step(i % 3 - 1, i / 9 - 1, i / 3 % 3 - 1);
      const float length_mm =
          1000 * step.cast<float>().cwiseProduct(volume.grid.voxel_size_m).norm();
      if (step.isZero()) continue;
      steps_.emplace_back(
          (step.y() * volume.grid.size.z() + step.z()) * volume.grid.size.x() + step.x(),
          static_cast<int>(std::lround(length_mm / kWayStepMm)));
    }
  }

  /// Calls `visit(neighbor, length)`, with lengths in steps of kWayStepMm.
  template <typename Visit>
  void for_each_neighbor(std::uint32_t voxel, Visit visit) const {
    const std::int32_t* here = &numbers_[volume_->index(volume_->voxels[voxel])];
    for (const auto& [offset, length] : steps_) {
      if (here[offset] != kNoVoxel) visit(static_cast<std::uint32_t>(here[offset]), length);
    }
  }

 private:
  const BinaryVolume* volume_;
  std::vector<std::int32_t> numbers_;
  std::vector<std::pair<int, int>> steps_;
};

/// Fills `ways` for the piece that holds `start`, and returns its voxels, nearest first.
std::vector<std::uint32_t> walk_from(const VoxelGraph& graph, std::uint32_t start,
                                     std::vector<int>& ways) {
  std::vector<std::vector<std::uint32_t>> by_way{{start}};
  std::vector<std::uint32_t> order;
  ways[start] = 0;
  for (int way = 0; way < std::ssize(by_way); ++way) {
    const std::vector<std::uint32_t> voxels = std::move(by_way[static_cast<std::size_t>(way)]);
    for (const std::uint32_t voxel : voxels) {
      if (ways[voxel] != way) continue;
      order.push_back(voxel);
      graph.for_each_neighbor(voxel, [&](std::uint32_t next, int length) {
        if (way + length >= ways[next]) return;
        ways[next] = way + length;
        const auto slot = static_cast<std::size_t>(ways[next]);
        if (slot >= by_way.size()) by_way.resize(slot + 1);
        by_way[slot].push_back(next);
      });
    }
  }
  return order;
}

}  // namespace

std::vector<Eigen::Vector3i> find_tips(const BinaryVolume& volume, const Eigen::Vector3f& center) {
  const VoxelGraph graph(volume);
  std::vector<int> ways(volume.voxels.size(), kNotReached);
  std::vector<std::uint32_t> ranks(volume.voxels.size(), std::numeric_limits<std::uint32_t>::max());
  std::vector<Eigen::Vector3i> tips;
  for (std::size_t reached = 0; reached < ways.size();) {
    std::uint32_t start = 0;
    float least_m2 = std::numeric_limits<float>::max();
    for (std::uint32_t v = 0; v < ways.size(); ++v) {
      if (ways[v] != kNotReached) continue;
      if (const float m2 = (volume.position(volume.voxels[v]) - center).squaredNorm();
          m2 < least_m2) {
        least_m2 = m2;
        start = v;
      }
    }
    std::vector<std::uint32_t> order = walk_from(graph, start, ways);
    std::ranges::reverse(order);
    if (reached > 0) tips.push_back(volume.voxels[start]);
    tips.push_back(volume.voxels[order.front()]);
    reached += order.size();

    // Regions grow inwards, each named by its furthest voxel. Where two meet, the lesser ends.
    DisjointSets regions(order.size());
    for (std::uint32_t rank = 0; rank < order.size(); ++rank) {
      std::uint32_t own = ranks[order[rank]] = rank;
      graph.for_each_neighbor(order[rank], [&](std::uint32_t next, int /*length*/) {
        const std::uint32_t other = ranks[next] < rank ? regions.find(ranks[next]) : own;
        if (other == own) return;
        const std::uint32_t lesser = order[std::max(own, other)];
        if ((ways[lesser] - ways[order[rank]]) * kWayStepMm >= kLeastProminenceMm)
          tips.push_back(volume.voxels[lesser]);
        regions.join(own, other);
        own = std::min(own, other);
      });
    }
  }
  return tips;
}

}  // namespace telemesh
