#pragma once

#include "telemesh/cli/arguments.h"
#include "telemesh/pipelines/performance.h"
#include "telemesh/pipelines/triangulate_keypoints.h"

namespace telemesh {

/// --person and --animation. `choice` must outlive them.
void add_performance_arguments(PerformanceChoice& choice, Arguments& arguments);

/// --calibration, --model and --fps. `input` must outlive them.
void add_keypoint_arguments(KeypointInput& input, Arguments& arguments);

}  // namespace telemesh
