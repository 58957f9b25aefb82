#pragma once

#include <optional>
#include <span>
#include <vector>

#include "telemesh/calibration/first_guess.h"
#include "telemesh/geometry/plane.h"

namespace telemesh {

/// The floor as one camera sees it, in its own frame.
struct FloorView {
  /// Its normal points up.
  Plane plane;
  /// Readings of it, all over.
  std::vector<Eigen::Vector3f> points;
};

/// Looks in a camera's background, or else outside its masks, for a floor within 35 degrees of
/// `up`, which is in the camera's frame. The camera's pose is not used.
std::optional<FloorView> find_floor(const FirstGuess& evidence, std::size_t camera,
                                    const Eigen::Vector3d& up);

/// The least motion into a world in which `up` is +Y and `origin` is the origin.
Eigen::Isometry3d upright_from(const Eigen::Vector3d& up, const Eigen::Vector3d& origin);

}  // namespace telemesh
