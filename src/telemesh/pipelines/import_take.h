#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "telemesh/capture/footage_source.h"
#include "telemesh/capture/frame_ranges.h"
#include "telemesh/capture/gather_footage.h"

namespace telemesh {

struct ImportJob {
  std::vector<std::filesystem::path> sources;
  std::filesystem::path output;
  bool overwrite = false;
  FootageOptions footage = {};
  SyncMethod sync = SyncMethod::kAuto;
  FootageSource::Extent extent = FootageSource::Extent::kShared;
  /// Of the take that the recordings make. They keep their numbers.
  FrameRanges frames = {};
  /// A separate recorder's WAV, which becomes the take's sound. See place_sound().
  std::filesystem::path sound = {};
  std::optional<double> clap_frame = {};
};

struct ImportedCamera {
  Camera camera;
  std::filesystem::path source;
  std::string kind;
  CameraSync clock;
  CameraTiming timing;
  /// Frames that are in the take, those of them that lack colour, and images that were unreadable.
  std::size_t written = 0;
  std::size_t without_color = 0;
  std::size_t damaged = 0;
  /// Of the first frame.
  std::optional<double> median_depth_m = {};
};

struct ImportReport {
  std::filesystem::path output;
  std::size_t frames = 0;
  std::int64_t duration_us = 0;
  /// Of a group's frames in time.
  std::int64_t median_spread_us = 0;
  std::int64_t largest_spread_us = 0;
  std::vector<ImportedCamera> cameras;
  /// Where the separate recorder's file starts, from the take's first frame.
  std::optional<std::int64_t> sound_start_us;
};

/// Makes one synchronised take of cameras' recordings. An image that cannot be read is left out,
/// with a warning. Throws InputError, and then leaves nothing behind.
ImportReport import_take(const ImportJob& job, Executor& executor, Progress& progress);

}  // namespace telemesh
