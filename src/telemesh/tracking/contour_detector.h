#pragma once

#include <optional>

#include "telemesh/geometry/camera.h"
#include "telemesh/tracking/detection.h"

namespace telemesh {

// Ahmad 2014, 4.2: a skeleton from the silhouette that one camera sees.

struct ContourFigure {
  Detection joints;
  /// Standing upright, as this frame alone suggests.
  float height_m = 0;
};

/// The 16 joints of the largest object in the mask, if that is a whole person, roughly upright. The
/// person is taken to face the camera. Bones have the usual proportions at `height_m`, or without
/// it at the height that is found. The frame needs depth; colour helps to find the head.
std::optional<ContourFigure> find_contour_figure(const Camera& camera, const CameraFrame& frame,
                                                 const MaskImage& mask,
                                                 std::optional<float> height_m = std::nullopt);

/// The joints alone.
std::optional<Detection> detect_in_contour(const Camera& camera, const CameraFrame& frame,
                                           const MaskImage& mask);

}  // namespace telemesh
