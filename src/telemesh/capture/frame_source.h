#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "telemesh/geometry/camera.h"

namespace telemesh {

/// What all cameras saw at one instant.
struct FrameGroup {
  /// The frame's number in its take.
  int number = 0;
  /// On the take's clock.
  std::int64_t timestamp_us = 0;
  /// One for each camera, in the source's order. A camera that missed the instant has no images.
  std::vector<CameraFrame> views;
};

/// A numbered sequence of frame groups of which any can be read alone: a take on disk, or the
/// virtual studio.
class FrameSource {
 public:
  FrameSource() = default;
  FrameSource(const FrameSource&) = delete;
  FrameSource& operator=(const FrameSource&) = delete;
  virtual ~FrameSource() = default;

  /// What to call the source in a message, such as its path.
  [[nodiscard]] virtual std::string name() const = 0;

  [[nodiscard]] virtual std::span<const Camera> cameras() const = 0;

  /// In increasing order. They need not start at 0, and may have gaps.
  [[nodiscard]] virtual std::span<const int> frame_numbers() const = 0;

  /// Each camera's depth image of the empty stage; empty where it has none.
  [[nodiscard]] virtual std::vector<DepthImage> backgrounds() const {
    return std::vector<DepthImage>(cameras().size());
  }

  /// Overwrites `group`, reusing its memory. Several threads may read at once. Throws InputError
  /// for a frame that cannot be used; the other frames can still be read.
  virtual void read(int number, FrameGroup& group) const = 0;
};

}  // namespace telemesh
