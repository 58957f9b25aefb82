#pragma once

#include <cstdint>
#include <string>

#include "telemesh/geometry/camera.h"

namespace telemesh {

/// One camera's frame as it travels and is recorded (docs/formats.md). Any image may be absent.
struct PackedFrame {
  std::int64_t timestamp_us = 0;
  /// See pack_depth().
  std::string depth = {};
  std::string jpeg = {};
  /// See pack_mask().
  std::string mask = {};

  [[nodiscard]] std::size_t size() const { return depth.size() + jpeg.size() + mask.size(); }
};

enum class ColorUnpacking : std::uint8_t {
  kWhole,
  /// The image gets its size, and no pixels yet.
  kLater,
};

/// Depth and mask lose nothing.
PackedFrame pack_frame(const CameraFrame& frame, int jpeg_quality = 85);

/// Overwrites `frame`, reusing its memory. Throws InputError, which names the camera, for an image
/// that is damaged or has another size than its lens; nothing larger than the lens is allocated.
void unpack_frame(const PackedFrame& packed, const Camera& camera, CameraFrame& frame,
                  ColorUnpacking color = ColorUnpacking::kWhole);

/// Into the image that ColorUnpacking::kLater left. Throws InputError.
void unpack_color_part(const PackedFrame& packed, const Camera& camera, const PixelRect& rect,
                       CameraFrame& frame);

}  // namespace telemesh
