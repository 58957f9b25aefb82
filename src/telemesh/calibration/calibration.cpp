#include "telemesh/calibration/calibration.h"

#include <fmt/format.h>

#include "telemesh/calibration/joint_refinement.h"
#include "telemesh/calibration/overlay.h"
#include "telemesh/calibration/verification.h"

namespace telemesh {
namespace {

constexpr double kLoosestTurnDeg = 0.5;
constexpr double kLoosestShiftM = 0.005;
// Slack is reckoned for depth with up to this noise, and grows with more.
constexpr double kReckonedNoiseM = 0.005;
constexpr float kFloorAtZeroM = 0.02F;

/// Around a stage, the level axes of the images cancel, and the upright one remains. Cameras on
/// their side leave its sign open.
Eigen::Vector3d up_of_cameras(std::span<const Eigen::Isometry3d> poses) {
  Eigen::Vector3d image_up = Eigen::Vector3d::Zero();
  Eigen::Vector3d image_right = Eigen::Vector3d::Zero();
  for (const Eigen::Isometry3d& pose : poses) {
    image_up -= pose.linear().col(1);
    image_right += pose.linear().col(0);
  }
  return (image_right.norm() > 1.2 * image_up.norm() ? image_right : image_up).normalized();
}

std::vector<std::optional<FloorView>> find_floors(const FirstGuess& guess,
                                                  std::span<const Eigen::Isometry3d> poses,
                                                  const Eigen::Vector3d& up, Executor& executor) {
  std::vector<std::optional<FloorView>> floors(poses.size());
  executor.for_each(poses.size(), [&](std::size_t k) {
    floors[k] = find_floor(guess, k, poses[k].linear().transpose() * up);
  });
  return floors;
}

std::size_t floor_readings(std::span<const std::optional<FloorView>> floors) {
  std::size_t count = 0;
  for (const std::optional<FloorView>& floor : floors) count += floor ? floor->points.size() : 0;
  return count;
}

std::string slack_text(double slack_deg, double slack_m) {
  if (slack_deg > 10 || slack_m > 0.1) {
    return "shares too little with the other cameras, or only a shape that fits in many ways";
  }
  return fmt::format(
      "is held too loosely by what it shares with the other cameras: to {:.1f} degrees and {:.0f} "
      "mm",
      slack_deg, 1000 * slack_m);
}

}  // namespace

CalibratedRig finish_calibration(const FirstGuess& guess, Executor& executor) {
  const std::vector<Scans> scans = scan_instants(guess.cameras, guess.instants, executor);
  std::vector<Eigen::Isometry3d> poses;
  for (const Camera& camera : guess.cameras) poses.push_back(camera.world_from_depth.value());
  const Eigen::Vector3d center = subject_center(scans, poses);

  const bool is_arbitrary = guess.world == GuessedWorld::kArbitrary;
  const Eigen::Vector3d up = is_arbitrary ? up_of_cameras(poses) : Eigen::Vector3d::UnitY();
  std::vector<std::optional<FloorView>> floors = find_floors(guess, poses, up, executor);
  if (is_arbitrary) {
    // Cameras that film people see more of the floor than of the ceiling.
    auto opposite = find_floors(guess, poses, -up, executor);
    if (floor_readings(opposite) > 2 * floor_readings(floors)) floors = std::move(opposite);
  }

  const PoseEvidence evidence{scans, floors, guess.ties, guess.held};
  RefinedPoses refined = guess.needs_refinement
                             ? refine_jointly(evidence, poses, executor)
                             : RefinedPoses{poses, common_floor(floors, poses, center), {}, {}};
  poses = refined.world_from_depth;

  CalibratedRig result{guess.cameras,
                       verify_poses(scans, poses, executor),
                       false,
                       guess.world == GuessedWorld::kKept,
                       {}};
  for (std::size_t k = 0; k < refined.slack_deg.size(); ++k) {
    const double noisiness = std::max(typical_noise_m(scans[k]) / kReckonedNoiseM, 1.0);
    const double slack_deg = noisiness * refined.slack_deg[k];
    const double slack_m = noisiness * refined.slack_m[k];
    const bool is_firm = slack_deg <= kLoosestTurnDeg && slack_m <= kLoosestShiftM;
    if (!is_firm && result.fits[k].fault.empty()) {
      result.fits[k].fault = slack_text(slack_deg, slack_m);
    }
    result.fits[k].slack_deg = slack_deg;
  }
  if (guess.needs_refinement && guess.uses_outlines && result.is_trusted()) {
    refined = refine_on_outlines(evidence, poses, executor);
    poses = refined.world_from_depth;
    std::vector<CameraFit> fits = verify_poses(scans, poses, executor);
    for (std::size_t k = 0; k < fits.size(); ++k) fits[k].slack_deg = result.fits[k].slack_deg;
    result.fits = std::move(fits);
  }

  const Eigen::Vector3f origin = (is_arbitrary ? center : Eigen::Vector3d::Zero()).cast<float>();
  if (result.keeps_world) {
    result.has_floor = refined.floor && refined.floor->absDistance(origin) < kFloorAtZeroM;
  } else {
    result.has_floor = refined.floor.has_value();
    const Plane floor = refined.floor.value_or(Plane(up.cast<float>(), origin));
    const Eigen::Isometry3d levelling =
        upright_from(floor.normal().cast<double>(), floor.projection(origin).cast<double>());
    for (Eigen::Isometry3d& pose : poses) pose = levelling * pose;
  }
  for (std::size_t k = 0; k < poses.size(); ++k) result.cameras[k].world_from_depth = poses[k];
  result.overlay = draw_overlay(scans, poses);
  return result;
}

}  // namespace telemesh
