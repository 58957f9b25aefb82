#include "telemesh/calibration/person_frames.h"

#include "telemesh/calibration/floor.h"
#include "telemesh/capture/frame_ranges.h"
#include "telemesh/core/input_error.h"
#include "telemesh/reconstruction/foreground.h"

namespace telemesh {
namespace {

// Colour is large, and matters most where there are few instants.
constexpr std::size_t kInstantsPerColor = 6;

/// For one camera whose pose is not known.
Foreground lone_foreground(Camera camera, const CameraFrame& frame, const DepthImage& background) {
  camera.world_from_depth = upright_from(-Eigen::Vector3d::UnitY(), Eigen::Vector3d::Zero());
  Stage stage = find_stage({&camera, 1}, {&frame, 1}, {background});
  // To a camera on its side, a wall looks like the floor, and nobody stands on that.
  if (stage.floor) stage.walls.push_back(*std::exchange(stage.floor, std::nullopt));
  return {{&camera, 1}, stage, std::nullopt};
}

void mask_person(FirstGuess& evidence, std::size_t camera) {
  std::optional<Foreground> foreground;
  for (std::vector<CameraFrame>& views : evidence.instants) {
    CameraFrame& frame = views[camera];
    if (frame.depth.empty() || !frame.mask.empty()) continue;
    if (!foreground) {
      foreground = lone_foreground(evidence.cameras[camera], frame, evidence.backgrounds[camera]);
    }
    foreground->find({&frame, 1}, serial_executor());
    frame.mask = foreground->mask(0);
  }
}

}  // namespace

FirstGuess read_person_frames(const FrameSource& source, std::size_t count, Executor& executor) {
  FirstGuess evidence;
  evidence.cameras.assign(source.cameras().begin(), source.cameras().end());
  evidence.uses_outlines = true;
  evidence.backgrounds = source.backgrounds();
  std::string problem = source.name() + " has no frames.";
  for (const int number : spread_sample(source.frame_numbers(), count)) {
    try {
      FrameGroup group;
      source.read(number, group);
      if (evidence.instants.size() % kInstantsPerColor != 0) {
        for (CameraFrame& frame : group.views) frame.color = {};
      }
      evidence.instants.push_back(std::move(group.views));
    } catch (const InputError& error) {
      problem = error.what();
    }
  }
  if (evidence.instants.empty()) throw InputError("{}", problem);
  executor.for_each(evidence.cameras.size(), [&](std::size_t k) { mask_person(evidence, k); });
  return evidence;
}

}  // namespace telemesh
