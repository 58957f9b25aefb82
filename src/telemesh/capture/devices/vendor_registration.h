#pragma once

#include <optional>

#include "telemesh/core/function_ref.h"
#include "telemesh/geometry/camera.h"

namespace telemesh {

/// The colour pixel on which a library puts a pixel of undistorted depth, at a depth in
/// millimetres. None where it has no answer.
using VendorRegistration = FunctionRef<std::optional<Eigen::Vector2d>(int x, int y, int depth_mm)>;

/// Some libraries give no colour lens, only a mapping. This refines `camera.color`, whose size must
/// be right, and `camera.color_from_depth` until they map as it does. The two cameras must look the
/// same way. False, with `camera` as it was, if no lens comes within three pixels.
bool adopt_registration(VendorRegistration registration, Camera& camera);

}  // namespace telemesh
