#pragma once

#include <optional>

#include "telemesh/geometry/camera.h"

namespace telemesh {

/// How far a point sticks out of an outline, across the camera's view.
struct Overhang {
  /// Outwards, of unit length.
  Eigen::Vector3f direction;
  float length_m = 0;
};

/// Where a subject ends against space that a camera sees to be empty. It is given by the lens and
/// the pixels, so errors of depth do not move it. All is in the camera's own frame.
class Outline {
 public:
  /// Empty space is outside the mask, where the reading is beyond `behind_m`, or, if
  /// `is_unread_empty`, where there is none.
  Outline(const Camera& camera, const CameraFrame& frame, float behind_m, bool is_unread_empty);
  Outline() = default;

  /// Nothing for a point within the outline, or far outside it.
  [[nodiscard]] std::optional<Overhang> overhang_of(const Eigen::Vector3f& point) const;

 private:
  Projector projector_;
  float focal_length_px_ = 1;
  PixelRect crop_;
  /// To the nearest pixel that may be the subject.
  Image<float> distance_px_;
};

}  // namespace telemesh
