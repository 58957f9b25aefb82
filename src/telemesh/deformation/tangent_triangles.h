#pragma once

#include <span>
#include <vector>

#include "telemesh/core/executor.h"
#include "telemesh/geometry/mesh.h"

namespace telemesh {

/// For each point of a sampled surface, its Delaunay triangles among its neighbours in its tangent
/// plane. Together they cover the surface about three times, in no consistent winding (Sharp and
/// Crane 2020). Points that lie on a line get none.
std::vector<Triangle> tangent_triangles(std::span<const Eigen::Vector3f> points,
                                        Executor& executor);

}  // namespace telemesh
