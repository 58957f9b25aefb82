#pragma once

#include "telemesh/face/depth_alignment.h"

// A plain face, of nobody, finds where a face is and which way it looks. It gives a scan its frame,
// and none of its shape.

namespace telemesh {

enum class FaceProof : std::uint8_t {
  /// As kExpected, where smooth depth has lost the nose.
  kOval,
  /// The colour, or the frame before, shows a face there.
  kExpected,
  /// The depth must show one plainly.
  kDepthAlone,
};

/// The best pose of the plain face with its nose within about `reach_m` of the ray through `near`,
/// and its top towards `up`. Both are in the camera's frame. Nothing unless the depth there has a
/// face's shape.
std::optional<DepthFit> fit_plain_face(const MeasuredDepth& depth, const Eigen::Vector3f& near,
                                       const Eigen::Vector3f& up, float reach_m, FaceProof proof);

/// Of the angle between where a face looks and the way to the camera.
inline float facing_cosine(const Eigen::Isometry3f& camera_from_face) {
  return -camera_from_face.linear().col(2).dot(camera_from_face.translation().normalized());
}

}  // namespace telemesh
