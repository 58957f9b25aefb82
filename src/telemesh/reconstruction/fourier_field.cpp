#include "telemesh/reconstruction/fourier_field.h"

namespace telemesh {
namespace {

// A surface that one camera faces has a density of about 3. Where it is as low as these, normals
// and pulls count half, so that a few stray points make no surface.
constexpr float kSparseDensity = 0.1F;
constexpr float kSparseDensityForPull = 0.5F;
// Wider than the normals' Gaussian, so that pulling corrects the shape and brings back no noise.
constexpr float kPullSigma = 1.5F;

SplatShape normal_shape_of(Method method) {
  if (method == Method::kFourierSimple) return SplatShape::nearest_node();
  // The paper's: half a voxel's diagonal, and for the density 3/2 of its variance.
  const float sigma = std::sqrt(3.0F) / 2;
  return SplatShape::gaussian(sigma, std::sqrt(1.5F) * sigma,
                              method == Method::kRefined ? kSparseDensity : 1e-6F);
}

}  // namespace

FourierField::FourierField(Method method)
    : method_(method),
      normal_shape_(normal_shape_of(method)),
      pull_shape_(SplatShape::gaussian(kPullSigma, kPullSigma, kSparseDensityForPull)) {}

FieldScale FourierField::compute(std::span<const PointSet> sets, const Grid& grid,
                                 Executor& executor, StageClock& clock, Field& field) {
  points_.assign(sets, grid, method_ != Method::kFourierSimple, executor);
  clock.finish("sorting");
  splatter_.splat_divergence(points_, normal_shape_, executor, field);
  clock.finish("splatting");
  integrator_.integrate(field, splatter_.support(), executor);
  clock.finish("integration");
  at_points_.measure(field, points_, executor);
  const FieldScale scale{at_points_.level(),
                         at_points_.fall_per_voxel() / std::cbrt(grid.voxel_size_m.prod())};
  clock.finish("iso_level");
  if (method_ == Method::kRefined) {
    at_points_.store_residuals(executor, points_);
    splatter_.subtract_splatted(points_, pull_shape_, executor, field);
    clock.finish("pulling");
  }
  return scale;
}

}  // namespace telemesh
