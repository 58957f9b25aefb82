#pragma once

#include <optional>
#include <vector>

#include "telemesh/tracking/volume_detector.h"

namespace telemesh {

/// The measures of someone who stands with arms and legs spread (Alexiadis et al. 2017, IV-B).
/// Nothing in another pose, or if left and right disagree. A straight limb does not show its elbow
/// or knee, and is divided by proportion.
std::optional<Physique> measure_x_pose(const VolumeFigure& figure);

/// Learns one person's measures: the usual proportions at their height, until several frames in a
/// row have shown an X-pose and agreed. Those measures then stay.
class XPoseCalibration {
 public:
  static constexpr std::size_t kFramesNeeded = 5;

  /// Takes note of the next frame, and returns the measures so far.
  Physique update(const VolumeFigure& figure);
  [[nodiscard]] bool is_complete() const { return measured_.has_value(); }

 private:
  std::vector<float> heights_m_;
  std::vector<Physique> run_;
  std::optional<Physique> measured_;
};

}  // namespace telemesh
