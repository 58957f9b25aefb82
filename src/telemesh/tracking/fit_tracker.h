#pragma once

#include "telemesh/tracking/tracker.h"

namespace telemesh {

/// Fits an articulated body to each person's measured points (docs/tracking.md). The papers'
/// detectors help it to start, and to start again.
std::unique_ptr<Tracker> make_fit_tracker(std::span<const Camera> cameras);

}  // namespace telemesh
