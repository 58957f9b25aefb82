#pragma once

#include <cstdint>
#include <span>
#include <string_view>
#include <vector>

#include "telemesh/capture/clock_map.h"
#include "telemesh/core/executor.h"
#include "telemesh/core/progress.h"
#include "telemesh/io/footage.h"

namespace telemesh {

enum class SyncMethod : std::uint8_t {
  /// For each camera the first that works of: a cable or a master's clock, sound, movement,
  /// timestamps.
  kAuto,
  kSound,
  kMovement,
  /// The cameras share a clock, but for their `clock_offset_us`.
  kTimestamps,
  /// Their first frames are simultaneous.
  kStart,
};

inline constexpr std::array<std::string_view, 5> kSyncMethodNames = {"auto", "sound", "movement",
                                                                     "timestamps", "start"};

struct CameraSync {
  /// Anchored at the camera's first frame.
  ClockMap take_from_camera;
  /// What found it.
  SyncMethod method = SyncMethod::kTimestamps;
};

/// Puts every camera's clock onto that of the first. A camera that has nothing in common with the
/// first is reached through the others. Throws InputError if a method that was asked for fails.
std::vector<CameraSync> synchronize(std::span<const Footage> cameras, SyncMethod method,
                                    Executor& executor, Progress& progress);

}  // namespace telemesh
