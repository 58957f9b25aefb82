#pragma once

#include "telemesh/face/face_fusion.h"

namespace telemesh {

/// A radius for every cell within the outline and a little beyond: a thin plate that is held to the
/// relief as firmly as that was seen. It bridges holes, and is limp around the nose and the lips,
/// which stay sharp. `pixel_m` is the width of a depth pixel on the face.
Image<float> fill_and_smooth(const FaceRelief& relief, const FaceOutline& outline, float pixel_m);

}  // namespace telemesh
