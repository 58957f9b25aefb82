#pragma once

#include <array>
#include <span>
#include <vector>

#include "telemesh/animation/keypoint_models.h"
#include "telemesh/core/random.h"
#include "telemesh/geometry/viewpoint.h"

namespace telemesh {

/// How a keypoint detector errs.
struct DetectorFlaws {
  /// The standard deviation along each image axis, as a length at the keypoint's distance. An
  /// unsure keypoint errs more than this, and a sure one less.
  double noise_mm = 12;
  /// The chance that a keypoint in view is not found.
  double miss_share = 0.05;
  /// The chance that a person's legs, arms or whole body have left and right exchanged.
  double swap_share = 0.02;
};

/// The keypoints of each person with any in view, in random order, as x, y and confidence in the
/// order of kBody25. One that is missed or out of view is all zeros. Hidden ones are found too.
std::vector<std::vector<Eigen::Vector3f>> detect_keypoints(std::span<const BodyPoints> people,
                                                           const Viewpoint& viewpoint,
                                                           const DetectorFlaws& flaws,
                                                           Random random);

}  // namespace telemesh
