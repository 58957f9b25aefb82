#pragma once

#include <cstdint>
#include <optional>

#include "telemesh/tracking/detection.h"
#include "telemesh/tracking/joint_filter.h"

namespace telemesh {

/// Makes a motion of one person's detections. Left and right follow on from the frame before, and
/// change places only when feet and knees have pointed backwards for a while.
class DetectionSmoother {
 public:
  /// The result's `person` is 0.
  TrackedBody follow(Detection detection, const Physique& physique, std::int64_t timestamp_us);

 private:
  std::array<JointFilter, kTableJointCount> filters_;
  std::optional<TrackedBody> last_;
  std::int64_t last_us_ = 0;
  /// A fading sum of front_evidence().
  float front_ = 0;
};

}  // namespace telemesh
