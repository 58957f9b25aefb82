#pragma once

#include <span>
#include <vector>

#include "telemesh/calibration/flat_patches.h"
#include "telemesh/calibration/structure_fit.h"

namespace telemesh {

/// Finds a structure with flat faces in a depth image of a whole room, with no first guess and any
/// way up. Pairs of flat patches propose rotations, their points vote for a position (a generalised
/// Hough transform), and the best proposals are fitted and checked. Threads may search at once.
class StructureSearch {
 public:
  /// In metres.
  explicit StructureSearch(Mesh structure);

  /// Every pose that explains the scan about as well as the best one, which comes first. A
  /// symmetric structure has several, and one that is not in view has none.
  [[nodiscard]] std::vector<StructureFit> find(const DepthScan& scan,
                                               std::span<const FlatPatch> patches) const;

  [[nodiscard]] const Mesh& structure() const { return structure_; }

  /// Whether a patch is too large to be part of the structure, as a wall or the floor is.
  [[nodiscard]] bool is_of_room(const FlatPatch& patch) const;

  /// Whether it has flat faces in two directions, without which it is never found.
  [[nodiscard]] bool has_corners() const;

  /// Points that share a normal.
  struct Side {
    Eigen::Vector3f normal;
    std::vector<Eigen::Vector3f> points;
  };

 private:
  [[nodiscard]] std::vector<Eigen::Matrix3f> rotations(std::span<const FlatPatch> patches) const;

  Mesh structure_;
  float diagonal_m_;
  /// What can be seen from outside, the largest first.
  std::vector<Side> sides_;
};

}  // namespace telemesh
