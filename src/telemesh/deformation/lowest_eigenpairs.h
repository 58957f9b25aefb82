#pragma once

#include "telemesh/deformation/laplacian.h"

namespace telemesh {

struct Eigenpairs {
  /// Rising.
  Eigen::VectorXd values;
  /// One in each column, orthonormal under the mass.
  Eigen::MatrixXf vectors;
};

/// The `count` lowest solutions of L h = lambda M h, by shift-invert Lanczos on blocks of vectors,
/// which finds repeated eigenvalues and spends its time in products of matrices. All masses must be
/// positive, and `count` at most their number. The result does not depend on the number of threads.
Eigenpairs lowest_eigenpairs(const Laplacian& laplacian, Eigen::Index count, Executor& executor);

}  // namespace telemesh
