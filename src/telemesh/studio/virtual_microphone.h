#pragma once

#include <Eigen/Core>
#include <cstdint>
#include <vector>

#include "telemesh/studio/rig_flaws.h"

namespace telemesh {

inline constexpr int kMicrophoneSamplesPerSecond = 48000;

/// A camera's microphone, which samples by the camera's clock.
struct VirtualMicrophone {
  /// The index of its camera, which picks its own noise and echoes.
  std::size_t camera = 0;
  Eigen::Vector3f position = Eigen::Vector3f::Zero();
  CameraClock clock;
};

/// What the microphone hears from when its clock reads `start_s`: bursts of sound, never the same
/// twice, from 1.5 m above the origin. They arrive at 343 m/s, with echoes and hiss. All
/// microphones with one seed hear the same source.
std::vector<std::int16_t> record_sound(const VirtualMicrophone& microphone, double start_s,
                                       double duration_s, std::uint64_t seed);

}  // namespace telemesh
