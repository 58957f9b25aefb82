#pragma once

#include "telemesh/core/input_error.h"
#include "telemesh/io/footage.h"

namespace telemesh {

/// A recorder was started, but wrote no frame.
class EmptyRecordingError : public InputError {
 public:
  using InputError::InputError;
};

/// Opens what CameraRecorder wrote, finished or not. Throws EmptyRecordingError, or InputError.
Footage open_recorded_footage(const std::filesystem::path& path);

}  // namespace telemesh
