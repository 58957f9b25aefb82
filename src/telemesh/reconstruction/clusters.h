#pragma once

#include <Eigen/Geometry>
#include <cstdint>
#include <span>
#include <vector>

#include "telemesh/core/disjoint_sets.h"
#include "telemesh/geometry/image.h"

namespace telemesh {

/// Groups points into separate objects, through the coarse cells that they occupy. Keeps its
/// memory from one frame to the next.
class Clusters {
 public:
  static constexpr float kCellM = 0.05F;

  struct Cell {
    Eigen::Vector3i place;
    Eigen::AlignedBox3f box;
    float area_m2 = 0;
    std::uint32_t cluster = 0;
  };

  struct Cluster {
    Eigen::AlignedBox3f box;
    /// The surface that the cameras saw, counted once for each camera that saw it.
    float area_m2 = 0;
  };

  static Eigen::Vector3i place_of(const Eigen::Vector3f& point) {
    return (point * (1 / kCellM)).unaryExpr([](float value) { return floor_to_int(value); });
  }

  /// Starts again, with room for this many points.
  void reset(std::size_t most_points);

  /// Returns the index of the point's cell.
  std::uint32_t add(const Eigen::Vector3f& point, float area_m2);

  /// Joins cells that touch, even by a corner. Call it after the last add().
  void connect();

  [[nodiscard]] std::span<const Cell> cells() const { return cells_; }
  [[nodiscard]] std::span<const Cluster> clusters() const { return clusters_; }

 private:
  /// Where a cell's index is in `slots_`, or would be.
  [[nodiscard]] std::size_t slot_of(const Eigen::Vector3i& place) const;

  std::vector<std::uint32_t> slots_;
  std::vector<Cell> cells_;
  std::vector<Cluster> clusters_;
  DisjointSets sets_;
};

/// The space in and beside some cells, for testing many points.
class CellRegion {
 public:
  /// Starts again, empty, with room for cells whose points are in `box`.
  void reset(const Eigen::AlignedBox3f& box);

  /// Adds a cell and its 26 neighbours.
  void add_around(const Eigen::Vector3i& place);

  [[nodiscard]] bool contains(const Eigen::Vector3f& point) const {
    const Eigen::Vector3f at = point * (1 / Clusters::kCellM) - first_.cast<float>();
    if (!((at.array() >= 0).all() && (at.array() < size_.array().cast<float>()).all()))
      return false;
    return flags_[index(at.cast<int>())] != 0;
  }

 private:
  [[nodiscard]] std::size_t index(const Eigen::Vector3i& at) const {
    return (static_cast<std::size_t>(at.z()) * size_.y() + at.y()) * size_.x() + at.x();
  }

  Eigen::Vector3i first_ = Eigen::Vector3i::Zero();
  Eigen::Vector3i size_ = Eigen::Vector3i::Zero();
  std::vector<std::uint8_t> flags_;
};

}  // namespace telemesh
