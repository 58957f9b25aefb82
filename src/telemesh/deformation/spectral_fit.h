#pragma once

#include "telemesh/core/executor.h"
#include "telemesh/deformation/harmonics.h"
#include "telemesh/deformation/spectral_basis.h"

namespace telemesh {

/// How many of a model's vertices carry so many harmonics.
Eigen::Index node_count_for(SpectralForm form, Eigen::Index harmonics, std::size_t vertices);

/// The first `count` of a whole model's harmonics, whose rows are in the order of its vertices.
NodeHarmonics harmonics_at_nodes(const ProgressiveModel& model, const Harmonics& harmonics,
                                 SpectralForm form, Eigen::Index count);

/// The forward transform: the coefficients whose shape is nearest to a given one, over all
/// vertices.
class SpectralFit {
 public:
  /// The basis must outlive this, and its model be whole.
  SpectralFit(const SpectralBasis& basis, Executor& executor);

  /// `positions` has a column for each vertex.
  Eigen::Matrix3Xf coefficients_of(const Eigen::Matrix3Xf& positions);

 private:
  const SpectralBasis* basis_;
  /// From the sums of moves times functions.
  Eigen::MatrixXf solver_;
  SpectralBasis::Transforms moments_;
};

}  // namespace telemesh
