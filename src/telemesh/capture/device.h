#pragma once

#include <chrono>
#include <cstdint>
#include <optional>
#include <string>

#include "telemesh/geometry/camera.h"

namespace telemesh {

/// What a device delivers at one instant. Depth is never empty.
struct DeviceFrame {
  /// `timestamp_us` is on the device's own clock, which may start anywhere, drift, or jump.
  CameraFrame images;
  /// Colour that the device has compressed itself, in place of `images.color`.
  std::string jpeg;
};

/// A camera that delivers frames as they happen. One thread uses it. Every failure is an
/// InputError that says what to do.
class Device {
 public:
  Device() = default;
  Device(const Device&) = delete;
  Device& operator=(const Device&) = delete;
  virtual ~Device() = default;

  /// Such as "OpenNI2 PS1080, serial 1205".
  [[nodiscard]] virtual std::string description() const = 0;

  /// Its lenses and depth unit. Images have the lenses' sizes, and are not mirrored. The name may
  /// be empty.
  [[nodiscard]] virtual const Camera& camera() const = 0;

  /// Overwrites `frame` with the next one, reusing its memory. False if none came in time.
  virtual bool read(DeviceFrame& frame, std::chrono::milliseconds timeout) = 0;

  /// Whether no more frames will come, as when a pipe is closed.
  [[nodiscard]] virtual bool has_ended() const { return false; }

  [[nodiscard]] virtual bool can_lock_exposure() const { return false; }

  /// Holds the colour camera's exposure and white balance as they are now, or frees them.
  virtual void lock_exposure(bool /*is_locked*/) {}

  /// Of the empty stage, if the device is no camera but plays frames that come with one.
  [[nodiscard]] virtual DepthImage background() const { return {}; }
};

}  // namespace telemesh
