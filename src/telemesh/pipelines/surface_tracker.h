#pragma once

#include <memory>
#include <vector>

#include "telemesh/tracking/tracker.h"

namespace telemesh {

/// Finds the skeletons in a recording that has only surfaces: it films them with four perfect depth
/// cameras, and tracks those images. The cameras move when someone walks out of their sight, and
/// people may then get other numbers.
class SurfaceTracker {
 public:
  /// Frames come in order of time. Time that goes back is a cut.
  std::vector<TrackedBody> track(const Surface& surface, std::int64_t timestamp_us);

 private:
  void surround(const Eigen::AlignedBox3f& box);

  std::vector<Camera> cameras_;
  /// What they all see.
  Eigen::AlignedBox3f sight_;
  std::unique_ptr<Tracker> tracker_;
  FrameGroup group_;
  Reconstruction shape_;
};

}  // namespace telemesh
