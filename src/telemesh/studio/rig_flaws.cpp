#include "telemesh/studio/rig_flaws.h"

#include <cmath>
#include <numbers>
#include <utility>

#include "telemesh/studio/noise_streams.h"

namespace telemesh {
namespace {

Eigen::Vector3d random_direction(Random& random) {
  Eigen::Vector3d direction;
  for (double& coordinate : direction) coordinate = random.normal();
  return direction.normalized();
}

}  // namespace

std::vector<CameraFlaws> draw_camera_flaws(const RigFlaws& flaws, std::size_t camera_count,
                                           std::uint64_t seed) {
  std::vector<CameraFlaws> cameras(camera_count);
  for (std::size_t c = 0; c < camera_count; ++c) {
    CameraFlaws& camera = cameras[c];
    if (camera_count > 1) {
      const double rank = 2 * static_cast<double>(c) / static_cast<double>(camera_count - 1) - 1;
      camera.exposure_gain = static_cast<float>(1 + rank * flaws.exposure_spread);
      const std::size_t other = noise_for(seed, NoiseStream::kExposure, c).index(c + 1);
      std::swap(camera.exposure_gain, cameras[other].exposure_gain);
    }
    if (c > 0) {
      Random clock = noise_for(seed, NoiseStream::kClock, c);
      camera.clock.offset_us = std::llround(1000 * flaws.clock_offset_ms * clock.uniform(-1, 1));
      camera.clock.drift_ppm = flaws.clock_drift_ppm * clock.uniform(-1, 1);
    }
    Random pose = noise_for(seed, NoiseStream::kCalibration, c);
    camera.true_from_calibrated.translate(flaws.position_error_mm / 1000 * random_direction(pose));
    camera.true_from_calibrated.rotate(Eigen::AngleAxisd(
        flaws.rotation_error_deg * std::numbers::pi / 180, random_direction(pose)));
  }
  return cameras;
}

}  // namespace telemesh
