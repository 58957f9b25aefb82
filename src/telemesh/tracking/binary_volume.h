#pragma once

#include <cstdint>
#include <vector>

#include "telemesh/geometry/signs.h"

namespace telemesh {

/// The voxels of one object. None is on the border of its grid.
struct BinaryVolume {
  Grid grid;
  std::vector<Eigen::Vector3i> voxels;

  [[nodiscard]] Eigen::Vector3f position(const Eigen::Vector3i& voxel) const {
    return grid.position(voxel.cast<float>());
  }
  [[nodiscard]] std::size_t index(const Eigen::Vector3i& voxel) const {
    return grid.index(voxel.x(), voxel.y(), voxel.z());
  }
  [[nodiscard]] float volume_m3() const {
    return static_cast<float>(voxels.size()) * grid.voxel_size_m.prod();
  }
  /// For each node of the grid, 1 if it is a voxel and else 0.
  [[nodiscard]] std::vector<std::uint8_t> flags() const;
};

/// Parts of a body that are this near belong together.
inline constexpr float kWidestGapM = 0.15F;

/// The separate objects that are as large as a person, each with the small pieces near it, such as
/// a hand that came off. They are solid, and no finer than 2 cm.
std::vector<BinaryVolume> person_sized_volumes(const Signs& signs);

}  // namespace telemesh
