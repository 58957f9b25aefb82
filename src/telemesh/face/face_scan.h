#pragma once

#include <span>
#include <vector>

#include "telemesh/core/executor.h"
#include "telemesh/core/progress.h"
#include "telemesh/face/face_chart.h"
#include "telemesh/face/face_landmarks.h"
#include "telemesh/geometry/camera.h"

namespace telemesh {

struct FaceScanOptions {
  /// Of several faces: 0 is the nearest, 1 the next.
  std::size_t face = 0;
  /// Triangulates by greedy projection, in place of rings on the chart.
  bool is_greedy = false;
};

/// A face in its own frame (see face_chart.h), in metres.
struct FaceScan {
  /// One piece without holes. It has a texture if the frames had colour.
  Mesh mesh;
  /// The same surface on the chart, which the texture covers too.
  Image<float> radii;
  FaceOutline outline;
  FaceLandmarks landmarks;
  /// For each frame, camera_from_face. Absent for one that was not used.
  std::vector<std::optional<Eigen::Isometry3f>> poses;
  /// How many faces the camera saw.
  std::size_t face_count = 0;
};

/// Aligns and fuses frames of one camera, between which the head may move. Throws InputError, with
/// what to do in front of the camera.
FaceScan scan_face(const Camera& camera, std::span<const CameraFrame> frames,
                   const FaceScanOptions& options, Executor& executor, Progress& progress);

}  // namespace telemesh
