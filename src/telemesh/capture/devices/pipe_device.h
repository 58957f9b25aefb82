#pragma once

#include <memory>
#include <optional>
#include <string>

#include "telemesh/capture/device.h"

namespace telemesh {

/// Reads raw frames in the format of docs/devices.md from a named pipe or a file, or without a
/// path from stdin. It waits for the first two lines. A last frame that is cut off is left out.
/// Throws InputError.
std::unique_ptr<Device> open_pipe_device(const std::optional<std::string>& path);

}  // namespace telemesh
