#pragma once

#include "telemesh/geometry/mesh.h"

namespace telemesh {

/// A point cloud as something to draw: a small octahedron for each of its positions, in its colour,
/// and about as wide as they lie apart on a surface. A dense cloud is thinned evenly in space.
Mesh dots_of(const Mesh& cloud);

}  // namespace telemesh
