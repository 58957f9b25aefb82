#pragma once

#include <string_view>

#include "telemesh/geometry/camera.h"

namespace telemesh {

/// The lenses of an Azure Kinect or Orbbec Femto, and `color_from_depth`, from the text of its
/// calibration.json. The camera has no name and no pose.
///
/// The modes are the SDK's, in any letter case: "NFOV_UNBINNED", and "720P" or "MJPG_720P". An
/// empty `color_mode` gives no colour lens. Throws InputError, whose message starts with `where`.
Camera parse_azure_calibration(std::string_view json, std::string_view depth_mode,
                               std::string_view color_mode, std::string_view where);

/// The mode whose images have this size. Empty if there is none.
std::string_view azure_depth_mode_of(int width, int height);
std::string_view azure_color_mode_of(int width, int height);

}  // namespace telemesh
