#include "telemesh/capture/take_source.h"

#include <fmt/format.h>

#include <algorithm>

#include "telemesh/capture/camera_choice.h"
#include "telemesh/core/input_error.h"

namespace telemesh {

std::vector<std::size_t> find_cameras(const Take& take, std::span<const std::string> names) {
  return find_cameras(take.rig.cameras, names, take.rig_path.string());
}

TakeSource::TakeSource(const Take& take, std::span<const std::string> camera_names, Poses poses)
    : name_(take.folder.string()) {
  for (const std::size_t index : find_cameras(take, camera_names)) {
    const Camera& camera = cameras_.emplace_back(take.rig.cameras[index]);
    if (!camera.world_from_depth && poses == Poses::kRequired) {
      throw InputError(
          "{}: {} is not calibrated: it has no \"world_from_depth\".\nAdd its pose with `telemesh "
          "calibrate`, or choose the other cameras with --cameras.",
          take.rig_path.string(), camera.name);
    }
    std::vector<int> merged;
    std::ranges::set_union(numbers_, folders_.emplace_back(take.folder, camera).frame_numbers(),
                           std::back_inserter(merged));
    numbers_ = std::move(merged);
  }
}

std::vector<DepthImage> TakeSource::backgrounds() const {
  std::vector<DepthImage> images(folders_.size());
  std::ranges::transform(folders_, images.begin(), &CameraFolder::read_background);
  return images;
}

std::int64_t TakeSource::timestamp_us(int number) const {
  return folders_[0].timestamp_us(number) + cameras_[0].clock_offset_us;
}

std::optional<SourceSound> TakeSource::sound() const {
  for (const CameraFolder& folder : folders_) {
    if (const std::optional<std::filesystem::path>& wav = folder.sound_file()) {
      return SourceSound{*wav, timestamp_us(folder.frame_numbers().front())};
    }
  }
  return std::nullopt;
}

void TakeSource::read(int number, FrameGroup& group) const {
  group.number = number;
  group.timestamp_us = timestamp_us(number);
  group.views.resize(folders_.size());
  for (std::size_t k = 0; k < folders_.size(); ++k) folders_[k].read(number, group.views[k]);
}

}  // namespace telemesh
