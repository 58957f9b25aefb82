#pragma once

#include <Eigen/Core>
#include <cstddef>

namespace telemesh {

/// A box of nodes on a lattice that is fixed in the world: node (0, 0, 0) of the lattice is the
/// world's origin. Two grids with the same voxel size therefore differ by whole voxels.
struct Grid {
  /// Nodes along each axis.
  Eigen::Vector3i size = Eigen::Vector3i::Zero();
  Eigen::Vector3f voxel_size_m = Eigen::Vector3f::Ones();
  /// The lattice coordinates of the grid's first node.
  Eigen::Vector3i first_node = Eigen::Vector3i::Zero();

  /// The world position of (fractional) grid coordinates.
  [[nodiscard]] Eigen::Vector3f position(const Eigen::Vector3f& coordinates) const {
    return (coordinates + first_node.cast<float>()).cwiseProduct(voxel_size_m);
  }
  [[nodiscard]] Eigen::Vector3f position(int x, int y, int z) const {
    return position(Eigen::Vector3i(x, y, z).cast<float>());
  }

  [[nodiscard]] Eigen::Vector3f coordinates(const Eigen::Vector3f& position) const {
    return position.cwiseQuotient(voxel_size_m) - first_node.cast<float>();
  }

  /// Nodes are stored with x fastest, then z, then y: in horizontal planes from the bottom up.
  [[nodiscard]] std::size_t row(int y, int z) const {
    return static_cast<std::size_t>(y) * static_cast<std::size_t>(size.z()) +
           static_cast<std::size_t>(z);
  }
  [[nodiscard]] std::size_t index(int x, int y, int z) const {
    return row(y, z) * static_cast<std::size_t>(size.x()) + static_cast<std::size_t>(x);
  }
  [[nodiscard]] std::size_t row_count() const { return row(size.y(), 0); }
  [[nodiscard]] std::size_t node_count() const { return index(0, size.y(), 0); }

  bool operator==(const Grid&) const = default;
};

}  // namespace telemesh
