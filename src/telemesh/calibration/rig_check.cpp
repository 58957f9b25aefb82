#include "telemesh/calibration/rig_check.h"

#include <fmt/format.h>

#include "telemesh/calibration/person_frames.h"
#include "telemesh/calibration/verification.h"

namespace telemesh {

std::vector<std::string> check_rig(const FrameSource& source, Executor& executor) {
  constexpr std::size_t kWatchedInstants = 5;
  const auto is_posed = [](const Camera& camera) { return camera.world_from_depth.has_value(); };
  if (std::ranges::count_if(source.cameras(), is_posed) < 2) return {};
  const FirstGuess evidence = read_person_frames(source, kWatchedInstants, executor);
  return check_rig(evidence.cameras, evidence.instants, executor);
}

std::vector<std::string> check_rig(std::span<const Camera> cameras,
                                   std::span<const std::vector<CameraFrame>> instants,
                                   Executor& executor) {
  std::vector<Scans> scans = scan_instants(cameras, instants, executor);
  std::vector<Eigen::Isometry3d> poses;
  for (std::size_t k = 0; k < cameras.size(); ++k) {
    poses.push_back(cameras[k].depth_from_world().inverse());
    if (!cameras[k].world_from_depth) scans[k] = Scans(instants.size());
  }
  const std::vector<CameraFit> fits = verify_poses(scans, poses, executor);
  std::vector<std::string> warnings;
  for (std::size_t k = 0; k < cameras.size(); ++k) {
    if (fits[k].fault.empty()) continue;
    warnings.push_back(
        fmt::format("{} {}. If it was moved, `telemesh calibrate --from person` repairs the rig.",
                    cameras[k].name, fits[k].fault));
  }
  return warnings;
}

}  // namespace telemesh
