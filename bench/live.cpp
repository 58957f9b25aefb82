// The live path on four simulated 512x424 cameras, with the performer told from background images:
// geometry, visibility and weights for each frame, at each resolution.

#include <fftw3.h>
#include <fmt/format.h>

#include "subject.h"
#include "telemesh/core/statistics.h"
#include "telemesh/geometry/visibility.h"
#include "telemesh/reconstruction/field.h"
#include "telemesh/reconstruction/reconstructor.h"
#include "telemesh/studio/virtual_studio.h"

namespace telemesh::bench {
namespace {

/// One real forward and inverse transform of the grid at r = 7, on one core, with a measured plan.
double transform_pair_ms(bool is_quick) {
  const Eigen::Array3i size = Eigen::Array3i(2, 1, 1) * (is_quick ? 32 : 128);
  const auto count = static_cast<std::size_t>(size.prod());
  AlignedFloats field;
  AlignedFloats spectrum;
  field.resize(count);
  spectrum.resize(2 * count);
  auto* complex = reinterpret_cast<fftwf_complex*>(spectrum.data());
  const std::array plans = {
      fftwf_plan_dft_r2c(3, size.data(), field.data(), complex, FFTW_MEASURE),
      fftwf_plan_dft_c2r(3, size.data(), complex, field.data(), FFTW_MEASURE)};
  std::vector<double> times_ms;
  for (int round = 0; round < 21; ++round) {
    std::ranges::fill(field.span(), 1);
    const Stopwatch stopwatch;
    std::ranges::for_each(plans, fftwf_execute);
    times_ms.push_back(stopwatch.elapsed_ms());
  }
  std::ranges::for_each(plans, fftwf_destroy_plan);
  fftwf_forget_wisdom();
  return median(times_ms);
}

void time_live_path(const Setup& setup) {
  const double pair_ms = transform_pair_ms(setup.is_quick);
  fmt::print("\nFFTW's forward and inverse transform take {:.1f} ms on one core.\n", pair_ms);
  const VirtualStudio studio(
      {.frame_count = setup.is_quick ? 4 : 60, .with_color = false, .with_masks = false},
      default_executor());
  std::vector<FrameGroup> groups(studio.frame_numbers().size());
  for (const int number : studio.frame_numbers()) studio.read(number, groups[number]);
  std::vector<Viewpoint> color_cameras;
  for (const Camera& camera : studio.cameras()) color_cameras.push_back(camera.color_viewpoint());

  for (int resolution = 5; resolution <= (setup.is_quick ? 6 : 8); ++resolution) {
    ReconstructionOptions options;
    options.resolution = resolution;
    Reconstructor reconstructor(studio.cameras(), survey_take(studio, options), options);
    Visibility visibility;
    StageSamples stages;
    reconstructor.reconstruct(groups[0].views);
    const Stopwatch total;
    for (const FrameGroup& group : groups) {
      const Reconstruction& result = reconstructor.reconstruct(group);
      StageTimes times = result.stages;
      StageClock clock(times);
      visibility.compute(result.mesh, color_cameras, default_executor());
      clock.finish("visibility");
      stages.add(times);
    }
    const double frame_ms = total.elapsed_ms() / static_cast<double>(groups.size());
    fmt::print(
        "\nr = {}: {:.1f} ms a frame, {:.0f} frames a second, on {} threads: {:.2f} of that "
        "pair\n{}",
        resolution, frame_ms, 1000 / frame_ms, default_executor().concurrency(), frame_ms / pair_ms,
        stages.table());
  }
}

}  // namespace
}  // namespace telemesh::bench

int main(int argc, char** argv) {
  return telemesh::bench::run_benchmark(
      {argv, argv + argc}, [](const auto& setup) { telemesh::bench::time_live_path(setup); });
}
