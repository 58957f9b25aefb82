#pragma once

#include "telemesh/animation/body_rig.h"
#include "telemesh/tracking/upright_silhouette.h"

namespace telemesh {

/// The head and the trunk of a silhouette. Points are inside the body, not on the surface.
struct ContourTrunk {
  Eigen::Vector3f head;
  Eigen::Vector3f shoulder_center;
  Eigen::Vector3f hip_center;
  Eigen::Vector2i hip_cell;
  /// Of someone who faces the camera more than not.
  Eigen::Vector3f left;
};

/// Follows the silhouette's midline down from a cell of the head. Nothing if there is no neck
/// between a head and a trunk.
std::optional<ContourTrunk> follow_trunk(const UprightSilhouette& shape,
                                         const Eigen::Vector2i& seed, const Physique& physique);

}  // namespace telemesh
