#pragma once

// The bytes of a camera's recording, as docs/formats.md defines them.

#include <array>
#include <optional>
#include <span>

#include "telemesh/io/camera_recorder.h"
#include "telemesh/io/matroska_index.h"

namespace telemesh {

/// The version that is written, and the newest that is read.
inline constexpr int kCameraRecordingVersion = 1;

/// The titles of tracks 1, 2 and 3.
inline constexpr std::string_view kColorTrack = "COLOR";
inline constexpr std::string_view kDepthTrack = "DEPTH";
inline constexpr std::string_view kMaskTrack = "MASK";

/// A frame's cluster.
struct RecordedFrame {
  std::int64_t timestamp_us = 0;
  std::uint64_t offset = 0;
  std::uint64_t end = 0;
  /// Of its first image.
  std::uint64_t track = 0;
};

/// What is known only when a recording is finished.
struct RecordingEnd {
  std::uint64_t file_size = 0;
  std::optional<std::uint64_t> cues_offset;
  std::int64_t duration_us = 0;
};

/// The start of the file, and all that is ever written over. It has the same size with and without
/// `end`, and lies within the disk's first sector, so that it changes at once.
std::string format_recording_head(const std::optional<RecordingEnd>& end);

/// What follows the head, up to the first frame.
std::string format_recording_label(const RecordingLabel& label);

/// `time_us` takes the place of the frame's own.
std::string format_recorded_frame(const PackedFrame& frame, std::int64_t time_us);

/// The number of the track that a frame's cluster begins with.
inline std::uint64_t first_track_of(const PackedFrame& frame) {
  if (!frame.jpeg.empty()) return 1;
  return frame.depth.empty() ? 3 : 2;
}

/// Has an entry for each second. `frames` is not empty.
std::string format_recording_cues(std::span<const RecordedFrame> frames);

/// Whether the file agrees with a recording's head as far as it goes. An empty file does.
bool has_recording_head(const InputFile& file);

/// The same, or it has a recording's label, as when another program has written it anew.
bool is_camera_recording(const InputFile& file);

struct RecordingContents {
  /// Absent if the file is cut off before its end.
  std::optional<RecordingLabel> label;
  /// Has the blocks of whole frames only.
  MatroskaIndex index;
  /// In the file's order.
  std::vector<RecordedFrame> frames;
  bool is_finished = false;
};

/// Throws InputError for a label that is damaged or of a newer version.
RecordingContents read_recording_contents(const InputFile& file);

}  // namespace telemesh
