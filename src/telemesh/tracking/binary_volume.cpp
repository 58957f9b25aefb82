#include "telemesh/tracking/binary_volume.h"

#include <Eigen/Geometry>
#include <algorithm>
#include <optional>
#include <utility>

namespace telemesh {
namespace {

constexpr float kWantedVoxelM = 0.02F;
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
  const Eigen::Array3f stride = (kWantedVoxelM / fine.voxel_size_m.array()).max(1);
  BinaryVolume volume;
  volume.grid.voxel_size_m = fine.voxel_size_m.array() * stride;
  // For each fine node, the coarse one that it is the nearest to, if any.
  std::array<std::vector<std::optional<int>>, 3> coarse;
  for (int axis = 0; axis < 3; ++axis) {
    for (int node = fine.first_node[axis]; node < fine.first_node[axis] + fine.size[axis]; ++node) {
      const float nearest = std::round(static_cast<float>(node) / stride[axis]);
      auto& entry = coarse[axis].emplace_back();
      if (std::lround(nearest * stride[axis]) == node) entry = static_cast<int>(nearest);
    }
  }
  for (int y = 0; y < fine.size.y(); ++y) {
    for (int z = 0; z < fine.size.z(); ++z) {
      const std::optional<int> new_y = coarse[1][y];
      const std::optional<int> new_z = coarse[2][z];
      if (!new_y || !new_z) continue;
      Eigen::Vector3i voxel(0, *new_y, *new_z);
      for (int word = 0; word < signs.words_per_row(); ++word) {
        for_each_bit(signs.row(y, z)[word], [&](int bit) {
          if (const auto new_x = coarse[0][64 * word + bit])
            volume.voxels.emplace_back(*new_x, voxel.y(), voxel.z());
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

/// Thinning would keep a shell around each.
void fill_cavities(BinaryVolume& volume) {
  std::vector<std::uint8_t> is_known = volume.flags();
  const int row = volume.grid.size.x();
  const int plane = row * volume.grid.size.z();
  // A step off the end of a row lands on the border too.
  std::vector<int> open{0};
  while (!open.empty()) {
    const int node = open.back();
    open.pop_back();
    for (const int next :
         {node - plane, node + plane, node - row, node + row, node - 1, node + 1}) {
      if (next >= 0 && next < std::ssize(is_known) && std::exchange(is_known[next], 1) == 0)
        open.push_back(next);
    }
  }
  for (int node = 0; node < std::ssize(is_known); ++node) {
    if (is_known[node] == 0)
      volume.voxels.emplace_back(node % row, node / plane, node % plane / row);
  }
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
  for (BinaryVolume& body : bodies) {
    fit_grid(body);
    fill_cavities(body);
  }
  return bodies;
}

}  // namespace telemesh
