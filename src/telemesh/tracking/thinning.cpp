#include "telemesh/tracking/thinning.h"

#include <algorithm>
#include <array>
#include <bit>
#include <queue>
#include <utility>

namespace telemesh {
namespace {

/// The 3x3x3 voxels around one, a bit for each: x counts fastest, then z, then y.
using VoxelBlock = std::uint32_t;

constexpr VoxelBlock kWholeBlock = (1U << 27) - 1;
constexpr VoxelBlock kBlockCenter = 1U << 13;
constexpr VoxelBlock kLowX = 0b001001001'001001001'001001001;
constexpr VoxelBlock kLowZ = 0b000000111'000000111'000000111;
constexpr VoxelBlock kBlockFaces = 0b000010000'010101010'000010000;
constexpr VoxelBlock kBlockCorners = 0b101000101'000000000'101000101;

VoxelBlock spread_x(VoxelBlock b) {
  return b | ((b & ~kLowX) >> 1) | ((b << 1) & ~kLowX & kWholeBlock);
}
VoxelBlock spread_z(VoxelBlock b) {
  return b | ((b & ~kLowZ) >> 3) | ((b << 3) & ~kLowZ & kWholeBlock);
}
VoxelBlock spread_y(VoxelBlock b) { return b | (b >> 9) | ((b << 9) & kWholeBlock); }

/// Whether there are `targets`, and all are connected within `room`.
template <typename Spread>
bool are_connected(VoxelBlock targets, VoxelBlock room, Spread spread) {
  if (targets == 0) return false;
  VoxelBlock reached = 1U << std::countr_zero(targets);
  for (VoxelBlock before = 0; before != reached;) {
    before = reached;
    reached = spread(reached) & room;
  }
  return (targets & ~reached) == 0;
}

bool may_be_peeled(VoxelBlock block) {
  const VoxelBlock inside = block & ~kBlockCenter;
  const VoxelBlock outside = kWholeBlock & ~block & ~kBlockCorners;
  return are_connected(inside, inside,
                       [](VoxelBlock b) { return spread_y(spread_z(spread_x(b))); }) &&
         are_connected(outside & kBlockFaces, outside,
                       [](VoxelBlock b) { return spread_x(b) | spread_z(b) | spread_y(b); });
}

/// For each node, the squared distance to the nearest one outside, found axis after axis.
std::vector<float> squared_depths_m2(const BinaryVolume& volume) {
  std::vector<float> depths(volume.grid.node_count(), 0);
  for (const Eigen::Vector3i& voxel : volume.voxels)
    depths[volume.index(voxel)] = std::numeric_limits<float>::max();
  for (int axis = 0; axis < 3; ++axis) {
    const std::vector<float> before = depths;
    const std::size_t stride = volume.index(Eigen::Vector3i::Unit(axis));
    for (const Eigen::Vector3i& voxel : volume.voxels) {
      const std::size_t at = volume.index(voxel);
      // The first node outside ends the search, so it stays within the grid.
      for (std::size_t k = 1;
           std::min(before[at - (k - 1) * stride], before[at + (k - 1) * stride]) > 0; ++k) {
        const float step_m = static_cast<float>(k) * volume.grid.voxel_size_m[axis];
        if (step_m * step_m >= depths[at]) break;
        depths[at] = std::min(depths[at], step_m * step_m + std::min(before[at - k * stride],
                                                                     before[at + k * stride]));
      }
    }
  }
  return depths;
}

}  // namespace

MedialCurves thinned(const BinaryVolume& volume, std::span<const Eigen::Vector3i> tips) {
  const std::vector<float> depths_m2 = squared_depths_m2(volume);
  std::vector<std::uint8_t> flags = volume.flags();
  std::array<std::size_t, 27> offsets{};
  for (int i = 0; i < 27; ++i) offsets[i] = volume.grid.index(i % 3, i / 9, i / 3 % 3);
  const std::size_t to_corner = offsets[13];

  // Among equally deep voxels the order is scattered, since a sweep would push curves before it.
  const auto turn_of = [&](std::size_t at) {
    const auto depth = static_cast<std::uint64_t>(depths_m2[at] * 1e5F);
    return (depth << 40) | (((at * 0x9E3779B1U) >> 16 & 0xFF) << 32) | at;
  };
  std::vector<std::uint8_t> is_held(flags.size(), 0);
  for (const Eigen::Vector3i& tip : tips) is_held[volume.index(tip)] = 1;
  std::vector<std::uint64_t> turns;
  for (const Eigen::Vector3i& voxel : volume.voxels) {
    if (std::exchange(is_held[volume.index(voxel)], 1) == 0)
      turns.push_back(turn_of(volume.index(voxel)));
  }
  std::ranges::sort(turns);

  // A voxel that had to stay is tried again when a neighbour has gone.
  std::priority_queue<std::uint64_t, std::vector<std::uint64_t>, std::greater<>> due;
  for (const std::uint64_t turn : turns) {
    for (due.push(turn); !due.empty();) {
      const std::size_t at = due.top() & 0xFFFFFFFFU;
      due.pop();
      VoxelBlock block = 0;
      for (int i = 0; i < 27; ++i) block |= VoxelBlock{flags[at - to_corner + offsets[i]]} << i;
      if (!may_be_peeled(block)) {
        is_held[at] = 0;
        continue;
      }
      flags[at] = 0;
      for_each_bit(block, [&](int i) {
        const std::size_t next = at - to_corner + offsets[i];
        if (std::exchange(is_held[next], 1) == 0) due.push(turn_of(next));
      });
    }
  }

  MedialCurves curves{{volume.grid, {}}, {}};
  for (const Eigen::Vector3i& voxel : volume.voxels) {
    if (flags[volume.index(voxel)] == 0) continue;
    curves.volume.voxels.push_back(voxel);
    curves.radii_m.push_back(std::sqrt(depths_m2[volume.index(voxel)]));
  }
  return curves;
}

}  // namespace telemesh
