#include "telemesh/capture/camera_choice.h"

#include "telemesh/core/input_error.h"

namespace telemesh {
std::vector<std::size_t> find_cameras(std::span<const Camera> cameras,
                                      std::span<const std::string> names, std::string_view where) {
  std::vector<std::string> known;
  std::vector<std::size_t> indices;
  for (const Camera& camera : cameras) {
    if (names.empty() || std::ranges::count(names, camera.name) > 0)
      indices.push_back(known.size());
    known.push_back(camera.name);
  }
  for (const std::string& name : names) {
    if (std::ranges::count(known, name) == 0) {
      throw InputError("{} has no camera named \"{}\". Its cameras are {}.", where, name,
                       fmt::join(known, ", "));
    }
  }
  return indices;
}

ChosenCameras::ChosenCameras(const FrameSource& source, std::span<const std::string> names)
    : source_(&source),
      indices_(find_cameras(source.cameras(), names, source.name())),
      cameras_(items_at<Camera>({source.cameras().begin(), source.cameras().end()}, indices_)) {}

std::vector<DepthImage> ChosenCameras::backgrounds() const {
  return items_at(source_->backgrounds(), indices_);
}

void ChosenCameras::read(int number, FrameGroup& group) const {
  source_->read(number, group);
  group.views = items_at(std::move(group.views), indices_);
}

}  // namespace telemesh
