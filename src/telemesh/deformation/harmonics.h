#pragma once

#include "telemesh/core/result.h"
#include "telemesh/deformation/laplacian.h"

namespace telemesh {

/// The manifold harmonics of a surface (Zhang et al. 2013, section 3): the lowest solutions of
/// L h = lambda M h.
struct Harmonics {
  /// Rising. Each piece of the surface has one that is 0.
  Eigen::VectorXd eigenvalues;
  /// A row for each vertex, and a column for each harmonic. They are orthonormal under the mass.
  Eigen::MatrixXf functions;
  /// The area of each vertex. Vertices in one place count as one, and the first has their area.
  /// One that no triangle uses has none, and all functions are 0 there.
  Eigen::VectorXf mass;
};

/// Of a mesh, or without triangles of its points. Signs, and the mixture of functions that share an
/// eigenvalue, repeat on one build and may differ on another. An error if a coordinate is not
/// finite, or if there are fewer than `count` vertices.
Result<Harmonics> manifold_harmonics(const Mesh& mesh, int count, Executor& executor,
                                     std::span<const VertexTie> ties = {});

/// For each point, the first that is in the same place.
std::vector<std::uint32_t> first_in_same_place(std::span<const Eigen::Vector3f> points);

}  // namespace telemesh
