#pragma once

#include <Eigen/Geometry>
#include <cstdint>
#include <vector>

namespace telemesh {

/// What is wrong with a real rig, beyond its sensors' noise. By default, nothing.
struct RigFlaws {
  /// Gains are spaced evenly from 1 - this to 1 + this, and dealt to the cameras at random.
  double exposure_spread = 0;
  /// The clock of each camera but the first is off by up to this, either way.
  double clock_offset_ms = 0;
  /// And it runs fast or slow by up to this many parts in a million.
  double clock_drift_ppm = 0;
  /// The chance that a camera misses a frame.
  double drop_share = 0;
  /// The calibration has each camera turned about itself by just this much, about a random axis.
  double rotation_error_deg = 0;
  /// And moved by just this much, in a random direction.
  double position_error_mm = 0;
};

/// A camera takes frame n when its own clock reads n frame periods.
struct CameraClock {
  /// The true time at which it reads 0.
  std::int64_t offset_us = 0;
  /// Positive if it runs fast.
  double drift_ppm = 0;

  [[nodiscard]] double true_time_s(double reading_s) const {
    return static_cast<double>(offset_us) * 1e-6 + reading_s / (1 + drift_ppm * 1e-6);
  }
};

/// One camera's share of a rig's flaws.
struct CameraFlaws {
  /// Multiplies the sRGB values of its colour images, before noise and clipping.
  float exposure_gain = 1;
  CameraClock clock;
  /// The calibration gives the camera the pose world_from_depth * true_from_calibrated.
  Eigen::Isometry3d true_from_calibrated = Eigen::Isometry3d::Identity();
};

std::vector<CameraFlaws> draw_camera_flaws(const RigFlaws& flaws, std::size_t camera_count,
                                           std::uint64_t seed);

}  // namespace telemesh
