#pragma once

#include <Eigen/Geometry>
#include <span>

#include "telemesh/calibration/depth_scan.h"
#include "telemesh/geometry/mesh.h"

namespace telemesh {

/// A point of the structure, and where a camera measured it.
struct Landmark {
  Eigen::Vector3d on_structure;
  Eigen::Vector3d in_camera;
};

/// A pose of a structure, and what a scan says of the pixels that the structure would cover.
struct StructureFit {
  Eigen::Isometry3d camera_from_structure = Eigen::Isometry3d::Identity();
  /// Pixels that read the structure's surface, something in front of it, and something behind it.
  int agreeing = 0;
  int hidden = 0;
  int seen_through = 0;
  /// Pixels on its outline, and those near which the scan's surface ends too.
  int outline = 0;
  int outline_found = 0;
  /// Of its vertices, those within the image.
  double share_in_view = 0;

  [[nodiscard]] int score() const { return agreeing - 2 * seen_through; }

  /// Whether the structure is really there.
  [[nodiscard]] bool is_convincing() const;
};

/// Moves a structure onto a scan, by the distances from readings to its faces and from the scan's
/// outlines to its own. Outlines and landmarks hold it where faces would let it slide. There is one
/// step for each of `tolerances_m`, which ignores readings farther off than that. The counts are
/// those before the last step.
StructureFit fit_structure(const Mesh& structure, const DepthScan& scan,
                           const Eigen::Isometry3d& camera_from_structure,
                           std::span<const float> tolerances_m,
                           std::span<const Landmark> landmarks = {});

/// As fit_structure(), from a few centimetres off until it rests.
StructureFit settle_structure(const Mesh& structure, const DepthScan& scan,
                              const Eigen::Isometry3d& camera_from_structure,
                              std::span<const Landmark> landmarks = {});

}  // namespace telemesh
