#pragma once

#include <string>
#include <vector>

#include "telemesh/capture/frame_ranges.h"
#include "telemesh/pipelines/shoot.h"

namespace telemesh {

/// Which frames a face is scanned from.
struct FaceShot {
  /// Of several cameras. If empty, the first that shows a face.
  std::string camera = {};
  /// Of a take.
  FrameRanges frames = {};
  /// At most so many, evenly spread.
  int count = 12;
  /// How long a live camera films.
  double length_s = 3;
};

/// Frames of one camera.
struct FaceFootage {
  /// For messages.
  std::string name;
  Camera camera;
  std::vector<CameraFrame> frames = {};
};

/// From a take or a recording, or filmed now by a device (see is_device()). Throws InputError.
FaceFootage read_face_footage(const std::string& source, const FaceShot& shot, Executor& executor,
                              Progress& progress);

/// Waits for a node of a live shoot, and films with it. Throws InputError.
FaceFootage film_face_at_node(Shoot& shoot, const FaceShot& shot, Executor& executor,
                              Progress& progress);

}  // namespace telemesh
