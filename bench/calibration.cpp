// Calibration from a person. First each take, with its poses removed, against the rig that it came
// with. Then simulated kinect2 rigs of 3 to 8 cameras in random layouts, without masks, against the
// truth. It fails if a wrong rig is trusted, or if more than one layout in twenty is refused.
//
//   bench_calibration [--quick] [TAKE...]

#include <fmt/format.h>

#include "telemesh/capture/take_source.h"
#include "telemesh/core/input_error.h"
#include "telemesh/evaluation/pose_errors.h"
#include "telemesh/pipelines/calibrate_take.h"
#include "telemesh/studio/random_layout.h"
#include "telemesh/studio/virtual_studio.h"
#include "telemesh/threads/thread_pool.h"

namespace telemesh::bench {
namespace {

constexpr PoseError kSimulatedBound = {0.5, 10};
constexpr int kLayouts = 60;

/// Prints a row. Nothing if the calibration was refused.
std::optional<PoseError> try_calibration(const std::string& name, const FrameSource& source) {
  Progress silent;
  CalibrateJob job;
  job.starts_afresh = true;
  const CalibratedRig result = calibrate(source, job, default_executor(), silent);
  const PoseError error = worst_pose_error(result.cameras, source.cameras());
  const auto worst = [&](double CameraFit::* figure) {
    return std::ranges::max(result.fits, {}, figure).*figure;
  };
  fmt::print("| {} | {} | {} | {:.2f} | {:.1f} | {:.1f} | {:.2f} | {:.2f} |\n", name,
             result.cameras.size(), result.is_trusted() ? "trusted" : "refused", error.angle_deg,
             error.position_mm, 1000 * worst(&CameraFit::residual_m),
             100 * worst(&CameraFit::conflict_share), worst(&CameraFit::slack_deg));
  std::fflush(stdout);
  return result.is_trusted() ? std::optional(error) : std::nullopt;
}

bool sweep_layouts(int count) {
  int refused = 0;
  int wrong = 0;
  for (int layout = 0; layout < count; ++layout) {
    const int cameras = 3 + layout % 6;
    const auto seed = static_cast<std::uint64_t>(layout);
    const VirtualStudio studio({.camera_count = cameras,
                                .with_color = false,
                                .with_masks = false,
                                .seed = seed,
                                .poses = random_layout(cameras, seed)},
                               default_executor());
    const std::optional<PoseError> error = try_calibration(fmt::format("layout {}", seed), studio);
    if (!error) {
      ++refused;
    } else if (error->angle_deg > kSimulatedBound.angle_deg ||
               error->position_mm > kSimulatedBound.position_mm) {
      ++wrong;
    }
  }
  fmt::print("\nOf {} layouts, {} are within {} degrees and {} mm, {} refused and {} wrong.\n",
             count, count - refused - wrong, kSimulatedBound.angle_deg, kSimulatedBound.position_mm,
             refused, wrong);
  return wrong == 0 && 20 * refused <= count;
}

}  // namespace
}  // namespace telemesh::bench

int main(int argc, char** argv) {
  using namespace telemesh;
  fmt::print(
      "| Take | cameras | verdict | error, degrees | error, mm | residual, mm | conflict, % | "
      "slack, degrees |\n|---|---|---|---|---|---|---|---|\n");
  try {
    bool is_quick = false;
    for (const std::string_view argument : std::span(argv, argv + argc).subspan(1)) {
      if (argument == "--quick") {
        is_quick = true;
      } else {
        const Take take = open_take(argument);
        bench::try_calibration(take.folder.filename().string(), TakeSource(take));
      }
    }
    return bench::sweep_layouts(is_quick ? 1 : bench::kLayouts) ? 0 : 1;
  } catch (const InputError& error) {
    fmt::print(stderr, "error: {}\n", error.what());
    return 1;
  }
}
