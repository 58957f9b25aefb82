#include "telemesh/capture/open_frames.h"

#include "telemesh/capture/footage_source.h"
#include "telemesh/capture/gather_footage.h"
#include "telemesh/core/input_error.h"
#include "telemesh/io/open_footage.h"
#include "telemesh/io/shoot_folder.h"

namespace telemesh {

bool has_frames(const std::filesystem::path& path) {
  // Opening a shoot is what names its takes.
  return is_take(path) || is_footage(path) || is_shoot(path);
}

std::unique_ptr<FrameSource> open_frames(const std::filesystem::path& path,
                                         std::span<const std::string> cameras, Executor& executor,
                                         Progress& progress, TakeSource::Poses poses) {
  if (!is_footage(path)) {
    const Take take = open_take(path);
    if (is_footage(take.folder))
      return open_frames(take.folder, cameras, executor, progress, poses);
    return std::make_unique<TakeSource>(take, cameras, poses);
  }
  std::vector<Footage> footage =
      gather_footage({&path, 1}, {.cameras = {cameras.begin(), cameras.end()}}, progress);
  for (const Footage& one : footage) {
    if (one.camera.world_from_depth || poses == TakeSource::Poses::kOptional) continue;
    throw InputError(
        "{}: {} is not calibrated.\nPut a rig.json with the cameras' poses beside the recordings, "
        "as `telemesh calibrate` writes it, or import them with --calibration.",
        path.string(), one.camera.name);
  }
  std::vector<CameraSync> clocks = synchronize(footage, SyncMethod::kAuto, executor, progress);
  return std::make_unique<FootageSource>(path.string(), std::move(footage), std::move(clocks));
}

}  // namespace telemesh
