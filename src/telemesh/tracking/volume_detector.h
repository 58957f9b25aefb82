#pragma once

#include <optional>
#include <vector>

#include "telemesh/geometry/surface.h"
#include "telemesh/tracking/detection.h"
#include "telemesh/tracking/torso.h"

namespace telemesh {

// The steps of Alexiadis et al. 2017, IV-A, that need only one frame.

/// What a person's volume shows, whatever the lengths of the bones.
struct VolumeFigure {
  Eigen::Vector3f head;
  Torso torso;
  /// To the limbs' tips: first on the side that `torso.across` points to, then on the other. An arm
  /// that lies along the body has none.
  std::array<std::optional<Midline>, 2> arms;
  std::array<Midline, 2> legs;
  bool are_legs_apart = false;
  /// Standing upright.
  float height_m = 0;
};

/// One for each separate person. People who touch are one shape, which gives one or none.
std::vector<VolumeFigure> find_volume_figures(const Surface& surface);

/// The paper's 15 joints. The front is where feet and knees point. The other points, and limbs that
/// were not found, are guesses with no confidence.
Detection joints_of_figure(const VolumeFigure& figure, const Physique& physique);

/// Both steps, with the usual proportions at each person's height.
std::vector<Detection> detect_in_volume(const Surface& surface);

}  // namespace telemesh
