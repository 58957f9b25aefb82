#pragma once

#include <optional>

#include "telemesh/calibration/floor.h"
#include "telemesh/calibration/scan.h"

namespace telemesh {

/// What one camera can tell of its own pose from a standing person: all but from which side it
/// looks.
struct Stance {
  /// Into a frame with +Y up, whose origin is on the floor below the person, or without a floor
  /// in the person's middle.
  Eigen::Isometry3d upright_from_depth = Eigen::Isometry3d::Identity();
  std::optional<FloorView> floor;
  /// False if head and feet may be the other way round.
  bool is_up_sure = true;
};

/// Up is the normal of the plane on which the person stands, or else the body's long axis. `scans`
/// are the camera's own, and must not be blind.
Stance find_stance(const FirstGuess& evidence, std::size_t camera, const Scans& scans);

/// About the middle of the body of which a scan shows the near side.
Eigen::Vector3d body_middle(const Scan& scan);

/// How far the lowest points of all instants are above a plane.
float lowest_above(const Scans& scans, const Plane& plane);

}  // namespace telemesh
