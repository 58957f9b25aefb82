#pragma once

// What every stand-in films, and through what lenses, before any mirroring.

#include <array>
#include <cmath>
#include <cstdint>
#include <cstdlib>
#include <string>

namespace telemesh {

inline std::uint16_t true_depth_mm(int x, int y) {
  return static_cast<std::uint16_t>(1000 + x + 2 * y);
}

inline std::array<std::uint8_t, 3> true_color(int x, int y) {
  return {static_cast<std::uint8_t>(x / 8), static_cast<std::uint8_t>(y / 8), 200};
}

struct TrueOptics {
  double depth_focal, depth_cx, depth_cy;
  double color_focal, color_cx, color_cy;
  double yaw, baseline_mm;

  [[nodiscard]] std::array<double, 2> color_pixel(double x, double y, double depth_mm) const {
    const double ray_x = (x - depth_cx) / depth_focal;
    const double right = depth_mm * (std::cos(yaw) * ray_x + std::sin(yaw)) + baseline_mm;
    const double ahead = depth_mm * (std::cos(yaw) - std::sin(yaw) * ray_x);
    const double down = depth_mm * (y - depth_cy) / depth_focal;
    return {color_cx + color_focal * right / ahead, color_cy + color_focal * down / ahead};
  }
};

inline constexpr TrueOptics kTrueXtion{285, 160, 120, 262, 157, 123, 0.01, -26};
inline constexpr TrueOptics kTrueKinect1{600, 320, 240, 530, 316, 247, 0, -23};
inline constexpr TrueOptics kTrueKinect2{365, 251, 207, 1070, 965, 535, 0.005, 52};

/// Tells the test what a stand-in was asked to do, across the edge of its module.
inline void note_call(const std::string& what) {
  const char* before = std::getenv("STAND_IN_CALLS");
  setenv("STAND_IN_CALLS", ((before ? before : "") + what + ";").c_str(), 1);
}

}  // namespace telemesh
