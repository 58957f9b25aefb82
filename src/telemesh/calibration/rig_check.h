#pragma once

#include <string>
#include <vector>

#include "telemesh/calibration/first_guess.h"
#include "telemesh/capture/frame_source.h"
#include "telemesh/core/executor.h"

namespace telemesh {

/// A warning for each calibrated camera whose depth of the performers no longer agrees with the
/// other cameras', judged on a few frames. Throws InputError if no frame can be read.
std::vector<std::string> check_rig(const FrameSource& source, Executor& executor);

/// The same for frames in memory, with one frame for each camera at each instant. Only frames with
/// a mask count.
std::vector<std::string> check_rig(std::span<const Camera> cameras,
                                   std::span<const std::vector<CameraFrame>> instants,
                                   Executor& executor);

}  // namespace telemesh
