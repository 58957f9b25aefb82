#pragma once

#include <span>
#include <vector>

#include "telemesh/geometry/mesh.h"

namespace telemesh {

/// Triangulates points with unit normals by greedy projection (as in Ahmad
/// 2014). The mesh grows from the first point: the neighbours of a fringe edge are projected on its
/// tangent plane, those that an edge hides are dropped, and the one that sees the edge widest is
/// joined. Small holes that remain are filled.
std::vector<Triangle> triangulate_greedily(std::span<const Eigen::Vector3f> points,
                                           std::span<const Eigen::Vector3f> normals);

}  // namespace telemesh
