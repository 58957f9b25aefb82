#pragma once

#include <filesystem>
#include <span>

#include "telemesh/broadcast/transcoder.h"
#include "telemesh/capture/frame_ranges.h"
#include "telemesh/core/progress.h"
#include "telemesh/pipelines/recording_timeline.h"

namespace telemesh {

struct RewriteOptions {
  FrameRanges frames;
  TranscodeOptions coding;
  /// Each performer's own track if absent.
  std::optional<Track> track;
};

/// Writes the chosen frames of a timeline, with their sound, as a .tmv. A damaged frame is left out
/// with a warning. Returns how many instants it has. Throws InputError.
std::size_t write_timeline(const RecordingTimeline& timeline, const RewriteOptions& options,
                           const std::filesystem::path& path, Executor& executor,
                           Progress& progress);

/// Mixes all sound of the chosen frames into a WAV file. Throws InputError if there is none.
std::size_t write_timeline_sound(const RecordingTimeline& timeline, const FrameRanges& frames,
                                 const std::filesystem::path& path);

}  // namespace telemesh
