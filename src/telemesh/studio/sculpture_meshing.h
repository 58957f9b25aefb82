#pragma once

#include <Eigen/Core>

#include "telemesh/core/function_ref.h"
#include "telemesh/geometry/grid.h"
#include "telemesh/geometry/mesh.h"

namespace telemesh {

/// The unlit surface of a sculpture at one point.
struct Paint {
  /// From 0 to 255.
  Eigen::Vector3f color;
  /// The mesh is made fine where two regions meet, even if their colours agree.
  int region = 0;
};

/// A painted shape, given by functions of a point in the world.
struct Sculpture {
  /// Signed, in metres, negative inside. It may overstate the distance by half.
  FunctionRef<float(const Eigen::Vector3f&)> distance;
  FunctionRef<Paint(const Eigen::Vector3f&)> paint;
  /// Moves the grid's nodes, to crowd them where the shape has fine detail. It must be smooth and
  /// one-to-one, and must neither mirror nor spread them.
  FunctionRef<Eigen::Vector3f(const Eigen::Vector3f&)> world_from_lattice;
};

/// A closed manifold with vertex colours. Edges are halved twice where the paint changes sharply,
/// and hollows are darkened as they would be in diffuse light.
Mesh mesh_sculpture(const Sculpture& sculpture, const Grid& grid);

}  // namespace telemesh
