#pragma once

#include <Eigen/SparseCore>
#include <array>
#include <span>

#include "telemesh/core/executor.h"
#include "telemesh/geometry/mesh.h"

namespace telemesh {

/// Two vertices that are to move alike, though no triangle joins them.
using VertexTie = std::array<std::uint32_t, 2>;

/// The Laplace-Beltrami operator of a surface, as L h = lambda M h.
struct Laplacian {
  /// Cotangent weights. It is symmetric and positive semidefinite.
  Eigen::SparseMatrix<double> stiffness;
  /// The area that belongs to each vertex. It is 0 for one that is of no triangle.
  Eigen::VectorXd mass;
};

/// Of a mesh, or without triangles of its points as samples of a surface. Boundaries are free, and
/// neither slivers nor edges of many triangles do harm. A tie counts as an ordinary edge.
Laplacian laplacian_of(const Mesh& mesh, std::span<const VertexTie> ties, Executor& executor);

}  // namespace telemesh
