#include "telemesh/tracking/binary_volume.h"

#include <algorithm>
#include <utility>

namespace telemesh {
namespace {

constexpr float kWantedVoxelM = 0.022F;
constexpr float kSmallestPersonM3 = 0.012F;
constexpr float kLargestPersonM3 = 0.3F;

/// Shrinks the grid to the voxels and a border.
void fit_grid(BinaryVolume& volume) {
  Eigen::AlignedBox3i box;
  for (const Eigen::Vector3i& voxel : volume.voxels) box.extend(voxel);
  const Eigen::Vector3i first = box.min() - Eigen::Vector3i::Ones();
  for (Eigen::Vector3i& voxel : volume.voxels) voxel -= first;
  volume.grid.first_node += first;
  volume.grid.size = box.sizes() + Eigen::Vector3i::Constant(3);
}

/// The grid of the result has no size yet.
BinaryVolume coarse_voxels(const Signs& signs) {
  const Grid& fine = signs.grid();
  const Eigen::Array3i stride =
      (kWantedVoxelM / fine.voxel_size_m.array()).round().cast<int>().max(1);
  BinaryVolume volume;
  volume.grid.voxel_size_m = fine.voxel_size_m.array() * stride.cast<float>();
  for (int y = 0; y < fine.size.y(); ++y) {
    for (int z = 0; z < fine.size.z(); ++z) {
      const Eigen::Array3i start = fine.first_node.array() + Eigen::Array3i(0, y, z);
      if (start.y() % stride.y() != 0 || start.z() % stride.z() != 0) continue;
      for (int word = 0; word < signs.words_per_row(); ++word) {
        for_each_bit(signs.row(y, z)[word], [&](int bit) {
          const Eigen::Array3i node = start + Eigen::Array3i(64 * word + bit, 0, 0);
          if (node.x() % stride.x() == 0) volume.voxels.emplace_back(node / stride);
        });
      }
    }
  }
  return volume;
}

std::vector<BinaryVolume> connected_pieces(const BinaryVolume& all) {
  std::vector<std::uint8_t> is_left = all.flags();
  std::vector<BinaryVolume> pieces;
  for (const Eigen::Vector3i& seed : all.voxels) {
    if (std::exchange(is_left[all.index(seed)], 0) == 0) continue;
    std::vector<Eigen::Vector3i> voxels{seed};
    for (std::size_t i = 0; i < voxels.size(); ++i) {
      for (int face = 0; face < 6; ++face) {
        Eigen::Vector3i next = voxels[i];
        next[face / 2] += face % 2 == 0 ? 1 : -1;
        if (std::exchange(is_left[all.index(next)], 0) != 0) voxels.push_back(next);
      }
    }
    pieces.push_back({all.grid, std::move(voxels)});
  }
  return pieces;
}

/// Judged from a sample of each one's voxels.
float gap_between_m(const BinaryVolume& a, const BinaryVolume& b) {
  float least_m2 = std::numeric_limits<float>::max();
  for (std::size_t i = 0; i < a.voxels.size(); i += 1 + a.voxels.size() / 30) {
    const Eigen::Vector3f from = a.position(a.voxels[i]);
    for (std::size_t k = 0; k < b.voxels.size(); k += 1 + b.voxels.size() / 1000) {
      least_m2 = std::min(least_m2, (b.position(b.voxels[k]) - from).squaredNorm());
    }
  }
  return std::sqrt(least_m2);
}

}  // namespace

std::vector<std::uint8_t> BinaryVolume::flags() const {
  std::vector<std::uint8_t> result(grid.node_count(), 0);
  for (const Eigen::Vector3i& voxel : voxels) result[index(voxel)] = 1;
  return result;
}

std::vector<BinaryVolume> person_sized_volumes(const Signs& signs) {
  BinaryVolume all = coarse_voxels(signs);
  if (all.voxels.empty()) return {};
  fit_grid(all);
  std::vector<BinaryVolume> pieces = connected_pieces(all);
  std::ranges::stable_sort(pieces, std::greater(), &BinaryVolume::volume_m3);
  std::vector<BinaryVolume> bodies;
  for (BinaryVolume& piece : pieces) {
    if (piece.volume_m3() >= kSmallestPersonM3) {
      bodies.push_back(std::move(piece));
      continue;
    }
    BinaryVolume* owner = nullptr;
    float least_m = kWidestGapM;
    for (BinaryVolume& body : bodies) {
      if (const float gap_m = gap_between_m(piece, body); gap_m < least_m) {
        least_m = gap_m;
        owner = &body;
      }
    }
    if (owner != nullptr)
      owner->voxels.insert(owner->voxels.end(), piece.voxels.begin(), piece.voxels.end());
  }
  std::erase_if(bodies,
                [](const BinaryVolume& body) { return body.volume_m3() > kLargestPersonM3; });
  for (BinaryVolume& body : bodies) fit_grid(body);
  return bodies;
}

}  // namespace telemesh
