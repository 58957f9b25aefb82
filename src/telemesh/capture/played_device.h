#pragma once

#include <functional>
#include <memory>
#include <span>

#include "telemesh/capture/device.h"
#include "telemesh/io/footage.h"

namespace telemesh {

/// Plays one of `cameras` in a loop, as if it were filming now. Which frame is due follows from
/// `now_us` alone, so processes that agree on the time play the same take in step.
std::unique_ptr<Device> play_footage(std::span<const Footage> cameras, std::size_t camera,
                                     std::function<std::int64_t()> now_us);

}  // namespace telemesh
