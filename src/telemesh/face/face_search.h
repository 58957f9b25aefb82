#pragma once

#include <optional>
#include <vector>

#include "telemesh/face/depth_alignment.h"

namespace telemesh {

/// What one frame shows of faces.
struct FaceSearch {
  /// camera_from_face of those that are near enough and turned to the camera, the nearest first.
  std::vector<Eigen::Isometry3f> faces;
  /// How far away the nearest head is whose face cannot be scanned.
  std::optional<float> other_head_m;
};

/// Beyond this, the camera's depth is too coarse for a face.
float farthest_face_m(const Camera& camera);

/// Faces are looked for in the colour, and else as heads in the depth. Either way the depth must
/// have a face's shape, and any colour a face's look. Up is the world's, or for a camera without a
/// pose, whichever side of the image gives a face.
FaceSearch search_faces(const Camera& camera, const CameraFrame& frame);

}  // namespace telemesh
