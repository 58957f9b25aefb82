#include "telemesh/studio/sensor.h"

#include <algorithm>
#include <array>
#include <numbers>

#include "telemesh/core/input_error.h"

namespace telemesh {
namespace {

/// No real lens is centred on its sensor, and code that assumes so should fail here too.
Lens real_lens(int width, int height, double focal_px, const Eigen::Vector2d& off_center_px,
               const std::array<double, 8>& distortion = {}) {
  Lens lens = Lens::pinhole(width, height, focal_px);
  lens.cx += off_center_px.x();
  lens.cy += off_center_px.y();
  lens.distortion = distortion;
  return lens;
}

Eigen::Isometry3d color_mount(const Eigen::Vector3d& translation_m, double tilt_deg = 0) {
  return Eigen::Translation3d(translation_m) *
         Eigen::AngleAxisd(tilt_deg * std::numbers::pi / 180, Eigen::Vector3d::UnitX());
}

Sensor kinect2_sensor() {
  return {.name = "kinect2",
          .depth = real_lens(512, 424, 365.5, {1.8, -4.2}, {0.092, -0.271, 0, 0, 0.095}),
          .color = real_lens(1920, 1080, 1060, {-4.5, -9}, {0.05, -0.06, 0, 0, 0.015}),
          .color_from_depth = color_mount({0.052, 0, 0}),
          .depth_noise = {.sigma_m = 0.0011F,
                          .sigma_growth_per_m = 0.00015F,
                          .correlation = 0.2F,
                          .flying_share = 0.35F,
                          .grazing_cosine = 0.28F,
                          .weakest_echo = 0.11F,
                          .nearest_m = 0.5F,
                          .farthest_m = 8},
          .color_sigma = 1.5F};
}

/// In its narrow, unbinned mode. The depth camera looks 6 degrees below the colour camera.
Sensor azure_sensor() {
  Lens depth = real_lens(640, 576, 504, {6, 42}, {0.52, -0.01, 0, 0, -0.002, 0.86, 0.1, -0.012});
  depth.max_radius = 1.7;
  return {.name = "azure",
          .depth = depth,
          .color = real_lens(1920, 1080, 912, {-2, 9}, {0.08, -0.1, 0.0005, -0.0002, 0.04}),
          .color_from_depth = color_mount({-0.032, -0.002, 0.004}, -6),
          .depth_noise = {.sigma_m = 0.0009F,
                          .sigma_growth_per_m = 0.00015F,
                          .correlation = 0.2F,
                          .flying_share = 0.3F,
                          .grazing_cosine = 0.28F,
                          .weakest_echo = 0.1F,
                          .nearest_m = 0.25F,
                          .farthest_m = 7},
          .color_sigma = 1.5F};
}

/// Stereo over 50 mm, in 32nds of a pixel, good to about a sixteenth. It rectifies its own images.
Sensor realsense_sensor() {
  constexpr float kInverseDepthPerPx = 1 / (425 * 0.05F);
  return {.name = "realsense",
          .depth = real_lens(848, 480, 425, {1.5, -2.5}),
          .color = real_lens(1920, 1080, 1385, {6, 4}),
          .color_from_depth = color_mount({0.015, 0, 0}),
          .depth_noise = {.sigma_growth_per_m = kInverseDepthPerPx / 16,
                          .correlation = 0.85F,
                          .inverse_depth_step_per_m = kInverseDepthPerPx / 32,
                          .flying_share = 0.2F,
                          .grazing_cosine = 0.2F,
                          .weakest_echo = 0.02F,
                          .nearest_m = 0.2F,
                          .farthest_m = 10},
          .color_sigma = 2.5F};
}

/// Structured light over 75 mm, in eighths of a pixel.
Sensor kinect1_sensor() {
  constexpr float kInverseDepthPerPx = 1 / (580 * 0.075F);
  return {.name = "kinect1",
          .depth = real_lens(640, 480, 580, {-3.5, 3}),
          .color = real_lens(640, 480, 525, {2, 8}, {0.2, -0.55, 0, 0, 0.45}),
          .color_from_depth = color_mount({-0.025, 0, 0}),
          .depth_noise = {.sigma_m = 0.0005F,
                          .sigma_growth_per_m = 0.0009F,
                          .correlation = 0.75F,
                          .inverse_depth_step_per_m = kInverseDepthPerPx / 8,
                          .flying_share = 0.05F,
                          .grazing_cosine = 0.24F,
                          .weakest_echo = 0.03F,
                          .nearest_m = 0.5F,
                          .farthest_m = 8},
          .color_sigma = 3};
}

Sensor ideal_sensor() {
  return {.name = "ideal",
          .depth = Lens::pinhole(512, 424, 365),
          .color = Lens::pinhole(1920, 1080, 1060),
          .depth_unit_m = 0.0002,
          .depth_noise = {}};
}

}  // namespace

void Sensor::validate() const {
  for (const Lens* lens : {&depth, &color}) {
    const bool can_see = lens->width > 0 && lens->height > 0 && lens->fx > 0 && lens->fy > 0;
    if (!can_see) {
      throw InputError("The sensor '{}' needs a positive size and focal length for each lens.",
                       name);
    }
  }
  if (!(depth_unit_m > 0)) throw InputError("The sensor '{}' needs a positive depth unit.", name);
  const bool is_noise = depth_noise.sigma_m >= 0 && depth_noise.sigma_growth_per_m >= 0 &&
                        depth_noise.correlation >= 0 && depth_noise.correlation < 1 &&
                        depth_noise.nearest_m >= 0 && color_sigma >= 0 && color_sigma <= 255;
  if (!is_noise) {
    throw InputError(
        "The noise of the sensor '{}' is out of range. Nothing may be negative, the correlation "
        "must be below 1, and colour noise at most 255.",
        name);
  }
}

std::span<const Sensor> known_sensors() {
  static const std::array sensors = {kinect2_sensor(), azure_sensor(), realsense_sensor(),
                                     kinect1_sensor(), ideal_sensor()};
  return sensors;
}

Sensor sensor_named(std::string_view name) {
  std::string names;
  for (const Sensor& sensor : known_sensors()) {
    if (sensor.name == name) return sensor;
    names += (names.empty() ? "" : ", ") + sensor.name;
  }
  throw InputError("There is no sensor '{}'. Choose one of {}.", name, names);
}

}  // namespace telemesh
