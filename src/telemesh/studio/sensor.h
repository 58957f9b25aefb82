#pragma once

#include <Eigen/Geometry>
#include <span>
#include <string>
#include <string_view>

#include "telemesh/geometry/lens.h"
#include "telemesh/studio/depth_noise.h"

namespace telemesh {

/// A model of depth camera, with the colour camera beside it.
struct Sensor {
  std::string name;
  Lens depth;
  Lens color;
  Eigen::Isometry3d color_from_depth = Eigen::Isometry3d::Identity();
  double depth_unit_m = 0.001;
  DepthNoise depth_noise;
  /// The standard deviation of each colour channel, in levels of 255.
  float color_sigma = 0;

  /// Throws InputError for a sensor that cannot film.
  void validate() const;
};

/// `kinect2`, `azure`, `realsense` (a D435), `kinect1` and `ideal`. The last has the resolutions of
/// `kinect2`, no distortion, baseline or noise, and depth in steps of 0.2 mm.
std::span<const Sensor> known_sensors();

/// Throws InputError, with the known names, for any other.
Sensor sensor_named(std::string_view name);

}  // namespace telemesh
