#pragma once

#include <optional>
#include <span>
#include <vector>

#include "telemesh/calibration/floor.h"
#include "telemesh/calibration/scan.h"

namespace telemesh {

/// Everything that says where the cameras stand to each other.
struct PoseEvidence {
  std::span<const Scans> scans;
  /// For each camera, or empty.
  std::span<const std::optional<FloorView>> floors = {};
  std::span<const PointTie> ties = {};
  /// The cameras that must not move.
  std::span<const std::size_t> held = {};
};

struct RefinedPoses {
  std::vector<Eigen::Isometry3d> world_from_depth;
  /// In the world, if any camera saw it.
  std::optional<Plane> floor;
  /// For each camera, the standard deviation of its loosest turn and shift against the others, as
  /// far as the evidence holds it. Both are huge for a camera that nothing ties to the rest.
  std::vector<double> slack_deg;
  std::vector<double> slack_m;
};

/// Moves all cameras at once until their surfaces, their floors and their ties meet: Gauss-Newton
/// over every pair, with matches found anew at each step and from ever less far. The poses must be
/// good to about 5 cm at the subject.
RefinedPoses refine_jointly(const PoseEvidence& evidence,
                            std::vector<Eigen::Isometry3d> world_from_depth, Executor& executor);

/// Goes on from refine_jointly(), and also presses each camera's points into the others' outlines.
/// That hides the very conflicts by which a wrong rig is known, so check the poses first.
RefinedPoses refine_on_outlines(const PoseEvidence& evidence,
                                std::vector<Eigen::Isometry3d> world_from_depth,
                                Executor& executor);

/// The floor that most cameras agree on, at these poses.
std::optional<Plane> common_floor(std::span<const std::optional<FloorView>> floors,
                                  std::span<const Eigen::Isometry3d> world_from_depth,
                                  const Eigen::Vector3d& center);

}  // namespace telemesh
