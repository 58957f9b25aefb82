// The live path on four simulated 512x424 cameras, with the performer told from background images:
// geometry, visibility and weights for each frame, at each resolution.

#include <fmt/format.h>

#include "subject.h"
#include "telemesh/geometry/visibility.h"
#include "telemesh/reconstruction/reconstructor.h"
#include "telemesh/studio/virtual_studio.h"

namespace telemesh::bench {
namespace {

void time_live_path(const Setup& setup) {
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
    fmt::print("\nr = {}: {:.1f} ms a frame, {:.0f} frames a second, on {} threads\n{}", resolution,
               frame_ms, 1000 / frame_ms, default_executor().concurrency(), stages.table());
  }
}

}  // namespace
}  // namespace telemesh::bench

int main(int argc, char** argv) {
  return telemesh::bench::run_benchmark(
      {argv, argv + argc}, [](const auto& setup) { telemesh::bench::time_live_path(setup); });
}
