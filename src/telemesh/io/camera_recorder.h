#pragma once

#include <cstdint>
#include <filesystem>
#include <memory>
#include <optional>
#include <string>

#include "telemesh/io/packed_frame.h"

namespace telemesh {

/// What a recording says of itself.
struct RecordingLabel {
  Camera camera;
  /// See Device::description().
  std::string device = {};
  /// Recordings with the same one share a clock.
  std::string take_id = {};
  /// The Unix time of timestamp 0.
  std::int64_t start_us = 0;
};

/// Writes one camera's Matroska file as the frames come (docs/formats.md). Whenever the process
/// dies, the file opens with every frame that add() had returned from. Every failure is an
/// InputError that names the file.
class CameraRecorder {
 public:
  /// If the file exists, it must be a recording of the same take and lenses. It then goes on after
  /// its last whole frame. Missing folders are made.
  CameraRecorder(const std::filesystem::path& path, const RecordingLabel& label);
  CameraRecorder(const CameraRecorder&) = delete;
  CameraRecorder& operator=(const CameraRecorder&) = delete;
  ~CameraRecorder();

  /// Its timestamp counts from the label's `start_us`. A frame that is not later than the last one
  /// is left out, as is one before timestamp 0 or without an image. After a failure, such as a full
  /// disk, the file is as it was, and add() and finish() may be called again.
  void add(const PackedFrame& frame);

  /// With those that were there before.
  [[nodiscard]] std::size_t frame_count() const;

  /// Adds the index, and waits for the disk. On a full disk it does without the index.
  void finish();

 private:
  struct State;
  std::unique_ptr<State> state_;
};

/// Finishes a recording whose recorder died. One that is finished stays as it is, byte for byte,
/// as does one that is cut off inside its label. It fails while a recorder has the file open.
void finish_recording(const std::filesystem::path& path);

}  // namespace telemesh
