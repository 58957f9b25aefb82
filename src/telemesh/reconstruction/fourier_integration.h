#pragma once

#include <span>
#include <vector>

#include "telemesh/core/executor.h"
#include "telemesh/geometry/image.h"
#include "telemesh/reconstruction/fft.h"
#include "telemesh/reconstruction/field.h"

namespace telemesh {

/// How much each axis counts in the divergence and the Laplacian: 1 / voxel size squared, relative
/// to y.
inline Eigen::Vector3f axis_weights(const Grid& grid) {
  return (grid.voxel_size_m.y() / grid.voxel_size_m.array()).square();
}

/// Integrates a gradient field in the frequency domain (Kazhdan 2005; Alexiadis et al. 2017,
/// III-B): it solves the seven-point Poisson equation exactly, periodic along x and z and unbounded
/// along y. Keeps its plans and memory while the grid's size and voxels stay the same.
///
/// Only x and z are transformed. Along y, each frequency's filter is then the two-sided decay
/// d^|y|, which is one recursion up and one down. Each plane of the lower half is paired with its
/// mirror image in the upper half, as the real and imaginary parts of one complex plane: both
/// recursions run from the ends to the middle and back, so the pair never has to be separated.
class FourierIntegrator {
 public:
  /// `field` holds the right-hand side, and is taken as 0 outside each plane's `support`, which is
  /// in (x, z). It becomes the solution, up to a constant.
  void integrate(Field& field, std::span<const PixelRect> support, Executor& executor);

 private:
  struct Scratch {
    AlignedFloats rows;
    AlignedFloats plane;
  };
  void plan(const Grid& grid, int threads);
  void transform_pair(Field& field, std::span<const PixelRect> support, int y,
                      Scratch& scratch) const;
  void restore_pair(Field& field, int y, Scratch& scratch) const;
  void join_halves(Field& field);
  void integrate_plane_means(Field& field);

  Grid grid_;
  /// Complex numbers from one row of a scratch plane to the next.
  int pitch_ = 0;
  FftBatch forward_x_;
  FftBatch forward_z_;
  FftBatch inverse_z_;
  FftBatch inverse_x_;
  /// Twice for each frequency, in the order of a spectrum: kx slowest.
  AlignedFloats decay_;
  std::vector<float> middle_;
  std::vector<double> means_;
  std::vector<Scratch> scratch_;
};

}  // namespace telemesh
