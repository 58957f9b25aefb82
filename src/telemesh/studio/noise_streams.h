#pragma once

#include <cstddef>
#include <cstdint>

#include "telemesh/core/random.h"

namespace telemesh {

/// Each has its own random numbers, so that turning one off leaves the others as they were.
enum class NoiseStream : std::uint8_t {
  kDepth,
  kBackground,
  kColorTable,
  kColor,
  kExposure,
  kClock,
  kDrops,
  kCalibration,
  kVoice,
  kMicrophone,
  kKeypoints,
};

inline Random noise_for(std::uint64_t seed, NoiseStream stream, std::size_t camera, int frame = 0) {
  return Random(seed)
      .fork(static_cast<std::uint64_t>(stream))
      .fork(camera)
      .fork(static_cast<std::uint64_t>(frame));
}

}  // namespace telemesh
