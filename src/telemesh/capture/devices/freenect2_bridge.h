#pragma once

// libfreenect2 has only C++ classes, whose layout differs between its versions. So a small module
// is compiled against the installed one, and the program loads that.

#include <cstdint>

namespace telemesh {

/// What the module exports. Images and lenses are the library's own, which are mirrored. Any change
/// here needs a new name for the function below.
struct Freenect2Bridge {
  static constexpr int kDepthWidth = 512;
  static constexpr int kDepthHeight = 424;
  static constexpr int kColorWidth = 1920;
  static constexpr int kColorHeight = 1080;

  struct Optics {
    float fx, fy, cx, cy, k1, k2, p1, p2, k3;
  };

  /// Valid until the next wait.
  struct Images {
    /// Eight to a millisecond.
    std::uint32_t ticks;
    const float* depth_mm;
    /// Four bytes a pixel. Null without colour.
    const char* color;
    bool is_blue_first;
  };

  /// Calls `found` with each camera's serial number.
  void (*list)(void (*found)(void* user, const char* serial), void* user);
  /// Opens and starts a camera; with an empty serial number, the first. Null if it cannot.
  void* (*open)(const char* serial, bool wants_color);
  void (*close)(void* camera);
  const char* (*serial)(void* camera);
  Optics (*depth_optics)(void* camera);
  /// The colour pixel of a pixel of undistorted depth.
  void (*depth_to_color)(void* camera, int x, int y, float depth_mm, float* u, float* v);
  /// False if no good frame came in time.
  bool (*wait)(void* camera, int timeout_ms, Images* images);
  /// Null before libfreenect2 0.2.1. False before the first colour image.
  bool (*lock_exposure)(void* camera, bool is_locked);
};

extern "C" const Freenect2Bridge* telemesh_freenect2_bridge_1();

}  // namespace telemesh
