#pragma once

#include <memory>
#include <string>
#include <string_view>

#include "telemesh/capture/device.h"

namespace telemesh {

/// Whether `source` names a device, in one of the forms of docs/devices.md: "openni2", "freenect",
/// "realsense", "freenect2" or "k4a", each with an optional ":WHICH" and ",SETTING=VALUE"...;
/// "pipe:PATH"; or "-" for stdin.
bool is_device(std::string_view source);

/// Opens it and starts its streams. A pipe waits here for its camera's description. Throws
/// InputError.
std::unique_ptr<Device> open_device(const std::string& source);

/// For people: each library, and the cameras that it finds or how to install it.
std::string list_devices();

}  // namespace telemesh
