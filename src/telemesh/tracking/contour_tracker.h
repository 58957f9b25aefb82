#pragma once

#include "telemesh/tracking/tracker.h"

namespace telemesh {

/// Ahmad 2014, 4.2. It follows one person, in the first camera. Throws InputError without a camera.
std::unique_ptr<Tracker> make_contour_tracker(std::span<const Camera> cameras, const Survey& survey,
                                              Executor& executor = default_executor());

}  // namespace telemesh
