#include "telemesh/capture/held_frames.h"

#include <numeric>

#include "telemesh/core/input_error.h"

namespace telemesh {

std::string unpack_group(const PackedGroup& packed, std::span<const Camera> cameras,
                         FrameGroup& group, Executor& executor, ColorUnpacking color) {
  group.number = packed.number;
  group.timestamp_us = packed.timestamp_us;
  group.views.resize(cameras.size());
  std::vector<std::string> errors(cameras.size());
  executor.for_each(cameras.size(), [&](std::size_t k) {
    const auto found = packed.frames.find(cameras[k].name);
    try {
      if (found != packed.frames.end())
        return unpack_frame(*found->second, cameras[k], group.views[k], color);
    } catch (const InputError& error) {
      errors[k] = error.what();
    }
    group.views[k] = {};
  });
  std::erase(errors, "");
  return errors.empty() ? "" : errors.back();
}

HeldFrames::HeldFrames(std::string name, std::vector<Camera> cameras,
                       std::vector<DepthImage> backgrounds, std::vector<PackedGroup> groups)
    : name_(std::move(name)),
      cameras_(std::move(cameras)),
      backgrounds_(std::move(backgrounds)),
      groups_(std::move(groups)),
      numbers_(groups_.size()) {
  std::iota(numbers_.begin(), numbers_.end(), 0);
}

void HeldFrames::read(int number, FrameGroup& group) const {
  const std::string error = unpack_group(groups_.at(number), cameras_, group, serial_executor());
  if (!error.empty()) throw InputError("{}", error);
  group.number = number;
}

}  // namespace telemesh
