#pragma once

#include "telemesh/cli/arguments.h"
#include "telemesh/pipelines/performance.h"

namespace telemesh {

/// --person and --animation. `choice` must outlive them.
void add_performance_arguments(PerformanceChoice& choice, Arguments& arguments);

}  // namespace telemesh
