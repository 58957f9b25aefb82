#pragma once

#include <filesystem>
#include <functional>
#include <optional>
#include <string>

#include "telemesh/capture/frame_ranges.h"
#include "telemesh/core/stage_times.h"
#include "telemesh/pipelines/skeleton_options.h"
#include "telemesh/reconstruction/options.h"

namespace telemesh {

/// How a performer travels. The first is as an avatar if there is a character, and else as meshes
/// and as poses, of which each viewer takes what its link carries.
enum class StreamMode : std::uint8_t { kAuto, kMesh, kAvatar, kPose, kSpectral };

/// How a take or a recording is sent into a room.
struct StreamJob {
  /// The performer's. If empty, it is the input's own.
  std::string name;
  FrameRanges frames;
  bool loops = false;
  /// For a take. The resolution is one that two cores keep up with.
  ReconstructionOptions options = {.resolution = 6, .bounds = {}};
  /// See SurfaceCodec::encode. A recording keeps its own unless this is set.
  std::optional<int> bits;
  /// Bits a second that the colour stays within. By default 3 M for a take, and a recording's own.
  std::optional<int> color_bit_rate;
  /// A sender that is too slow skips frames, and does not shrink its colour first.
  bool stays_sharp = false;
  /// Called once, when the input is surveyed and loaded.
  std::function<void()> on_ready = [] {};
  /// Decoding images can cost more than all the rest, so a take is decoded beforehand if it fits in
  /// this. By default that is a quarter of the free memory, and at most 4 GiB.
  std::optional<std::size_t> most_kept_bytes;
  /// An input that cannot travel this way is refused.
  StreamMode mode = StreamMode::kAuto;
  /// A recording's skeletons are sent in any case, and its own character unless this has one.
  SkeletonOptions skeletons = {};
  /// Bits a second that all of it stays within, by lighter meshes, poses or fewer frames.
  std::optional<int> bit_rate = {};
  /// If set, the people of this file are known from the start, and it is saved at the end.
  std::filesystem::path repository = {};
  /// For one model that travels as kSpectral, which viewers may bend. If empty, a cage is made.
  std::filesystem::path cage = {};
  /// The highest resolution that holds the frame rate takes the place of that in `options`. By
  /// default that is so for live cameras alone.
  std::optional<bool> picks_resolution = {};
};

/// Filled in as the stream goes, so that it also holds after an interruption.
struct StreamReport {
  std::size_t frames = 0;
  /// Because the sender was too slow for them.
  std::size_t skipped = 0;
  std::uint64_t bytes = 0;
  double duration_s = 0;
  /// Of a take's first frames.
  StageSamples stages;
};

}  // namespace telemesh
