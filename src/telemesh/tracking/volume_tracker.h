#pragma once

#include "telemesh/tracking/tracker.h"

namespace telemesh {

/// Alexiadis et al. 2017, IV. Its track() throws InputError for a reconstruction that is not
/// closed.
std::unique_ptr<Tracker> make_volume_tracker(std::span<const Camera> cameras, const Survey& survey,
                                             Executor& executor = default_executor());

}  // namespace telemesh
