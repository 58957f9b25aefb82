#pragma once

#include <Eigen/Core>
#include <array>
#include <cstdint>
#include <vector>

#include "telemesh/geometry/camera.h"

namespace telemesh {

/// One spot that two cameras both measured, such as a marker's corner.
struct PointTie {
  std::array<std::size_t, 2> cameras{};
  /// Each in its own depth camera's frame.
  std::array<Eigen::Vector3d, 2> points;
  /// How far apart noise alone puts them.
  double sigma_m = 0.003;
};

/// What a method knows of the world that its poses are in.
enum class GuessedWorld : std::uint8_t {
  /// Nothing: the floor will give +Y, and the origin will be under the subject.
  kArbitrary,
  /// +Y is about up, and the origin and heading mean something. It will only be levelled.
  kUpright,
  /// It is that of an earlier rig, and stays exactly as it is.
  kKept,
};

/// What a method of calibration hands over to be finished: rough poses, and the evidence on which
/// to refine and check them.
struct FirstGuess {
  /// All with a pose, good to about 3 degrees and 5 cm at the subject.
  std::vector<Camera> cameras;
  /// For each instant, one frame for each camera, whose mask is the subject: whatever the cameras
  /// should agree on, without the floor. A frame may be empty. Colour is optional.
  std::vector<std::vector<CameraFrame>> instants;
  /// Each camera's depth image of the empty stage, if any. The floor is looked for there, or else
  /// outside the masks.
  std::vector<DepthImage> backgrounds;
  /// They hold the cameras where the subject's shape does not, as along a flat board.
  std::vector<PointTie> ties;
  GuessedWorld world = GuessedWorld::kArbitrary;
  /// The cameras, by index, that must not move.
  std::vector<std::size_t> held;
  /// False if the poses are final, and depth is only to check them.
  bool needs_refinement = true;
  /// Whether a rig that has passed its check is then fitted to the outlines too.
  bool uses_outlines = false;
};

}  // namespace telemesh
