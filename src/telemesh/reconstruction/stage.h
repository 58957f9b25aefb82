#pragma once

#include <optional>
#include <span>
#include <vector>

#include "telemesh/geometry/camera.h"
#include "telemesh/geometry/plane.h"

namespace telemesh {

/// A large flat surface with nothing behind it. Its normal points into the room.
struct StagePlane {
  Plane plane;
  /// Readings this near to the plane are of the plane.
  float thickness_m = 0;
};

/// What surrounds the performers, for a whole take.
struct Stage {
  /// Each camera's depth image of the empty stage; empty where it has none.
  std::vector<DepthImage> backgrounds;
  std::optional<StagePlane> floor;
  /// And the ceiling.
  std::vector<StagePlane> walls;
};

/// Finds the floor and the walls, in each camera's background if it has one, and else in the
/// pixels of its frame that are not masked. The floor's normal is within 35 degrees of +Y.
Stage find_stage(std::span<const Camera> cameras, std::span<const CameraFrame> views,
                 std::vector<DepthImage> backgrounds);

/// Whether all cameras look from about the same side, so that none sees the performer's back.
bool is_one_sided(std::span<const Camera> cameras);

}  // namespace telemesh
