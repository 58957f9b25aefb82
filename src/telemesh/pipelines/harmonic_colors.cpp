#include "telemesh/pipelines/harmonic_colors.h"

#include "telemesh/animation/drawable_model.h"
#include "telemesh/core/input_error.h"
#include "telemesh/geometry/point_dots.h"
#include "telemesh/io/harmonics_cache.h"

namespace telemesh {

Mesh colored_by_harmonic(Model model, int harmonic, std::string_view where, Executor& executor) {
  stand_at_rest(model);
  Mesh mesh;
  mesh.positions = std::move(model.positions);
  mesh.triangles = std::move(model.triangles);
  const Harmonics harmonics =
      value_or_throw(HarmonicsCache().solve(mesh, harmonic + 1, executor), where);
  // Its peak may be on one small limb, so the scale is by its root mean square.
  const float full = 2 / std::sqrt(harmonics.mass.sum());
  for (const float value : harmonics.functions.col(harmonic)) {
    const Eigen::Vector3f hue =
        value < 0 ? Eigen::Vector3f(30, 90, 200) : Eigen::Vector3f(205, 45, 35);
    const float share = std::tanh(1.5F * std::abs(value) / full);
    mesh.colors.push_back(to_rgb(share * hue + Eigen::Vector3f::Constant(240 * (1 - share))));
  }
  return mesh.triangles.empty() ? dots_of(mesh) : mesh;
}

}  // namespace telemesh
