#pragma once

#include "telemesh/face/face_fusion.h"

namespace telemesh {

/// The colours of a face on the chart, from the sharpest views that face each part. What none of
/// them shows is filled from around it. Empty if no view has colour on the face.
/// `shape` is in the face's frame.
ColorImage paint_face(const Camera& camera, std::span<const FaceView> views, const Mesh& shape,
                      Executor& executor);

}  // namespace telemesh
