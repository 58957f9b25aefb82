#include "telemesh/tracking/tracker.h"

#include "telemesh/tracking/contour_tracker.h"
#include "telemesh/tracking/fit_tracker.h"
#include "telemesh/tracking/volume_tracker.h"

namespace telemesh {

std::unique_ptr<Tracker> make_tracker(TrackingMethod method, std::span<const Camera> cameras,
                                      const Survey& survey, Executor& executor) {
  if (method == TrackingMethod::kVolume) return make_volume_tracker(cameras, survey, executor);
  if (method == TrackingMethod::kContour) return make_contour_tracker(cameras, survey, executor);
  return make_fit_tracker(cameras);
}

}  // namespace telemesh
