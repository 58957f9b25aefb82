#include "telemesh/broadcast/frame_decoder.h"

#include <utility>

#include "telemesh/broadcast/mosaic_painting.h"
#include "telemesh/media/jpeg.h"

namespace telemesh {

Status FrameDecoder::decode_color(const MeshFrame& frame, bool is_key) {
  is_mosaic_pending_ = false;
  if (frame.color_codec == ColorCodec::kNone) {
    layout_ = {};
    video_.reset();
    return {};
  }
  if (frame.layout) layout_ = *frame.layout;
  if (is_key ? !frame.layout : !video_)
    return Error{"the key frame that its colour needs is missing"};
  if (frame.color_codec == ColorCodec::kJpeg) {
    Result<ColorImage> image = decode_jpeg(frame.color, std::move(mosaic_));
    if (!image || image->width() != layout_.width || image->height() != layout_.height) {
      return Error{"its JPEG image is damaged, or not of the mosaic's size"};
    }
    mosaic_ = *std::move(image);
    return {};
  }
  if (!video_) video_.emplace();
  if (const Status status = video_->decode(frame.color); !status) return status;
  if (video_->size() != Eigen::Vector2i(layout_.width, layout_.height)) {
    return Error{"its video is not of the mosaic's size"};
  }
  is_mosaic_pending_ = true;
  return {};
}

Status FrameDecoder::pass(const Message& message) {
  const Result<MeshFrame> frame = read_mesh_frame(message.payload);
  const Status status = frame ? decode_color(*frame, message.header.is_key) : frame.error();
  if (status) {
    surface_bytes_ = frame->surface;
  } else {
    static_cast<void>(decode_color({}, true));
  }
  return status;
}

Status FrameDecoder::decode(const Message& message) {
  if (const Status status = pass(message); !status) return status;
  return shapes_.decode(surface_bytes_, shape_, *executor_);
}

MosaicFrame FrameDecoder::frame() {
  if (std::exchange(is_mosaic_pending_, false) && video_) mosaic_ = video_->picture();
  return {&shapes_.surface(), &layout_, &mosaic_, surface_bytes_};
}

Mesh FrameDecoder::painted(const PaintOptions& options) {
  if (options.appearance == Appearance::kNone || layout_.tiles.empty()) return shape_;
  return paint_from_mosaic(shape_, layout_, *frame().mosaic, {options}, *executor_);
}

}  // namespace telemesh
