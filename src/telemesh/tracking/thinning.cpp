#include "telemesh/tracking/thinning.h"

#include <array>
#include <bit>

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
  return std::popcount(inside) > 1 &&
         are_connected(inside, inside,
                       [](VoxelBlock b) { return spread_y(spread_z(spread_x(b))); }) &&
         are_connected(outside & kBlockFaces, outside,
                       [](VoxelBlock b) { return spread_x(b) | spread_z(b) | spread_y(b); });
}

}  // namespace

BinaryVolume thinned(const BinaryVolume& volume) {
  std::vector<std::uint8_t> flags = volume.flags();
  const std::ptrdiff_t row = volume.grid.size.x();
  const std::ptrdiff_t plane = row * volume.grid.size.z();
  const auto block_at = [&](const std::uint8_t* center) {
    VoxelBlock block = 0;
    for (int i = 0; i < 9; ++i) {
      const std::uint8_t* at = center + (i / 3 - 1) * plane + (i % 3 - 1) * row;
      block |= static_cast<VoxelBlock>(at[-1] | (at[0] << 1) | (at[1] << 2)) << (3 * i);
    }
    return block;
  };

  // Neighbours never follow each other in this order, so a thin limb cannot unravel from its end.
  std::array<std::vector<std::uint8_t*>, 8> by_parity;
  for (const Eigen::Vector3i& voxel : volume.voxels) {
    const int parity = (voxel.x() & 1) + 2 * (voxel.y() & 1) + 4 * (voxel.z() & 1);
    by_parity[static_cast<std::size_t>(parity)].push_back(&flags[volume.index(voxel)]);
  }
  std::vector<std::uint8_t*> left;
  for (const auto& voxels : by_parity) left.insert(left.end(), voxels.begin(), voxels.end());

  std::vector<std::uint8_t*> exposed;
  // A sheet is first narrowed from its rim alone: peeling its faces would leave a comb.
  for (const bool spares_sheets : {true, false}) {
    for (bool has_changed = true; has_changed;) {
      for (const std::ptrdiff_t side :
           {plane, -plane, row, -row, std::ptrdiff_t{1}, std::ptrdiff_t{-1}}) {
        exposed.clear();
        for (std::uint8_t* voxel : left) {
          if (*voxel > voxel[side] && (!spares_sheets || voxel[-side] != 0))
            exposed.push_back(voxel);
        }
        std::erase_if(exposed,
                      [&](const std::uint8_t* voxel) { return !may_be_peeled(block_at(voxel)); });
        for (std::uint8_t* voxel : exposed) {
          if (may_be_peeled(block_at(voxel))) *voxel = 0;
        }
      }
      has_changed = std::erase_if(left, [](const std::uint8_t* voxel) { return *voxel == 0; }) > 0;
    }
  }
  BinaryVolume curves = volume;
  std::erase_if(curves.voxels,
                [&](const Eigen::Vector3i& voxel) { return flags[volume.index(voxel)] == 0; });
  return curves;
}

}  // namespace telemesh
