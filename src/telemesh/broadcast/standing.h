#pragma once

#include "telemesh/geometry/mesh.h"
#include "telemesh/reconstruction/stage.h"

namespace telemesh {

/// PerformerCard::floor_from_world for a performer of this shape. Without a floor, or far above it
/// as a head alone is, the mesh's lowest point stands for it.
Eigen::Isometry3f floor_from_world(const Mesh& mesh, const Stage& stage,
                                   std::span<const Camera> cameras);

}  // namespace telemesh
