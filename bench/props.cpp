// Calibration from props against the virtual studio's truth: rings and random layouts of 3 to 8
// simulated Kinect v2.

#include <fmt/format.h>

#include "telemesh/calibration/calibration.h"
#include "telemesh/calibration/from_board.h"
#include "telemesh/calibration/from_boxes.h"
#include "telemesh/core/input_error.h"
#include "telemesh/evaluation/pose_errors.h"
#include "telemesh/studio/prop_performers.h"
#include "telemesh/studio/random_layout.h"
#include "telemesh/studio/virtual_studio.h"
#include "telemesh/threads/thread_pool.h"
#include "telemesh/vision/box_structure.h"

namespace telemesh::bench {
namespace {

/// Layout 0 is the even ring, with the boxes square to the first camera.
std::string try_prop(std::string_view prop, int cameras, int layout) {
  const bool is_board = prop == "board";
  StudioOptions options = {.frame_count = is_board ? 48 : 5,
                           .frames_per_second = 3,
                           .camera_count = cameras,
                           .with_color = prop != "structure",
                           .with_masks = false,
                           .seed = static_cast<std::uint64_t>(10 * layout + cameras)};
  // The methods make no use of a source's poses. Here they are wrong, to be sure of it.
  options.flaws.rotation_error_deg = 90;
  options.flaws.position_error_mm = 2000;
  if (layout > 0) options.poses = random_layout(cameras, options.seed);
  Executor& executor = default_executor();
  const VirtualStudio studio(options, {is_board ? board_performer() : boxes_performer()}, executor);
  Progress quiet;
  try {
    const FirstGuess guess =
        is_board          ? guess_from_board(studio, {}, executor, quiet)
        : prop == "boxes" ? guess_from_boxes(studio, executor, quiet)
                          : guess_from_structure(studio, box_structure_mesh(), executor, quiet);
    const CalibratedRig rig = finish_calibration(guess, executor);
    const PoseError first = worst_pose_error(guess.cameras, studio.true_cameras());
    const PoseError last = worst_pose_error(rig.cameras, studio.true_cameras());
    std::string text =
        fmt::format("guess {:.3f} deg {:4.1f} mm, refined {:.3f} deg {:4.1f} mm", first.angle_deg,
                    first.position_mm, last.angle_deg, last.position_mm);
    for (const CameraFit& fit : rig.fits) {
      if (!fit.fault.empty()) return text += "; refused: a camera " + fit.fault;
    }
    return text;
  } catch (const InputError& error) {
    return fmt::format("refused: {}", error.what());
  }
}

}  // namespace
}  // namespace telemesh::bench

/// bench_props [--quick] [boxes|structure|board]
int main(int argc, char** argv) {
  const std::vector<std::string_view> arguments(argv + 1, argv + argc);
  const auto is_given = [&](std::string_view word) {
    return std::ranges::count(arguments, word) > 0;
  };
  const std::array<std::string_view, 3> props = {"boxes", "structure", "board"};
  const bool is_quick = is_given("--quick");
  for (const std::string_view prop : props) {
    if (std::ranges::any_of(props, is_given) ? !is_given(prop) : is_quick && prop != "boxes")
      continue;
    for (int layout = 0; layout < (is_quick ? 1 : 3); ++layout) {
      for (int cameras = 3; cameras <= (is_quick ? 3 : 8); ++cameras) {
        fmt::print("{:9} layout {}, {} cameras: {}\n", prop, layout, cameras,
                   telemesh::bench::try_prop(prop, cameras, layout));
        std::fflush(stdout);
      }
    }
  }
}
