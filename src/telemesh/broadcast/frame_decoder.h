#pragma once

#include <optional>
#include <string>

#include "telemesh/broadcast/track_encoder.h"
#include "telemesh/playback/shape_decoder.h"
#include "telemesh/reconstruction/painter.h"

namespace telemesh {

/// The native receiver of one performer's mesh track. Keeps its memory.
class FrameDecoder {
 public:
  /// `executor` must outlive this.
  explicit FrameDecoder(Executor& executor = serial_executor()) : executor_(&executor) {}

  /// Takes the messages of a group in order. After a failure it needs a key.
  Status decode(const Message& message);

  /// As decode(), for a frame that is only on the way to a later one. It leaves the shape as it
  /// was.
  Status pass(const Message& message);

  /// Positions and triangles.
  [[nodiscard]] const Mesh& shape() const { return shape_; }

  /// The shape as it was coded.
  [[nodiscard]] std::string_view surface_bytes() const { return surface_bytes_; }

  /// It is valid until the next call.
  MosaicFrame frame();

  /// The shape, with the mosaic's colours if there is one.
  Mesh painted(const PaintOptions& options = {});

 private:
  Status decode_color(const MeshFrame& frame, bool is_key);

  Executor* executor_;
  ShapeDecoder shapes_;
  Mesh shape_;
  std::string surface_bytes_;
  MosaicLayout layout_;
  /// Present within a group of H.264.
  std::optional<H264Decoder> video_;
  /// The mosaic is still in `video_`.
  bool is_mosaic_pending_ = false;
  ColorImage mosaic_;
};

}  // namespace telemesh
