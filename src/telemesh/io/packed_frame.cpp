#include "telemesh/io/packed_frame.h"

#include <utility>

#include "telemesh/core/input_error.h"
#include "telemesh/media/image_codecs.h"
#include "telemesh/media/jpeg.h"
#include "telemesh/media/lz4_images.h"

namespace telemesh {

namespace {

[[noreturn]] void refuse_image(const PackedFrame& packed, const Camera& camera,
                               std::string_view kind, const Error& error) {
  throw InputError("{}: the {} image at {:.3f} s {}.", camera.name, kind,
                   1e-6 * static_cast<double>(packed.timestamp_us), error.message);
}

}  // namespace

PackedFrame pack_frame(const CameraFrame& frame, int jpeg_quality) {
  PackedFrame packed{frame.timestamp_us};
  if (!frame.depth.empty()) packed.depth = pack_depth(frame.depth);
  if (!frame.color.empty()) packed.jpeg = encode_jpeg(frame.color, jpeg_quality);
  if (!frame.mask.empty()) packed.mask = pack_mask(frame.mask);
  return packed;
}

void unpack_frame(const PackedFrame& packed, const Camera& camera, CameraFrame& frame,
                  ColorUnpacking color) {
  const auto unpack = [&]<typename Pixel>(
                          std::string_view kind, std::string_view bytes, const Lens& lens,
                          Result<Image<Pixel>> (*decode)(std::string_view, int, int, Image<Pixel>),
                          Image<Pixel>& image) {
    if (bytes.empty()) return image.resize(0, 0);
    Result<Image<Pixel>> decoded = decode(bytes, lens.width, lens.height, std::exchange(image, {}));
    if (!decoded) refuse_image(packed, camera, kind, decoded.error());
    image = *std::move(decoded);
  };
  frame.timestamp_us = packed.timestamp_us;
  unpack("depth", packed.depth, camera.depth, unpack_depth, frame.depth);
  if (color == ColorUnpacking::kLater && !packed.jpeg.empty()) {
    frame.color.resize(camera.color_lens().width, camera.color_lens().height);
  } else {
    unpack("colour", packed.jpeg, camera.color_lens(), decode_jpeg_of_size, frame.color);
  }
  unpack("mask", packed.mask, camera.depth, unpack_mask, frame.mask);
}

void unpack_color_part(const PackedFrame& packed, const Camera& camera, const PixelRect& rect,
                       CameraFrame& frame) {
  if (const Status status = decode_jpeg_part(packed.jpeg, rect, frame.color); !status)
    refuse_image(packed, camera, "colour", status.error());
}

}  // namespace telemesh
