#include "telemesh/media/jpeg.h"

#include <fmt/format.h>
#include <turbojpeg.h>

#include <memory>
#include <optional>
#include <stdexcept>

#include "telemesh/media/image_codecs.h"

namespace telemesh {
namespace {

using JpegHandle = std::unique_ptr<void, decltype(&tjDestroy)>;

Result<ColorImage> read_jpeg(std::string_view bytes, std::optional<std::array<int, 2>> size,
                             ColorImage recycled) {
  const JpegHandle handle(tjInitDecompress(), tjDestroy);
  const auto* data = reinterpret_cast<const unsigned char*>(bytes.data());
  // Cameras' motion JPEG often has stray bytes between its markers, which lose no pixel.
  const auto succeeded = [&](int status) {
    return status == 0 || (tjGetErrorCode(handle.get()) == TJERR_WARNING &&
                           std::string_view(tjGetErrorStr2(handle.get())).find("extraneous") !=
                               std::string_view::npos);
  };
  int width = 0;
  int height = 0;
  int subsampling = 0;
  int color_space = 0;
  if (succeeded(tjDecompressHeader3(handle.get(), data, bytes.size(), &width, &height, &subsampling,
                                    &color_space))) {
    if (width <= 0 || height <= 0) return Error{"is cut off or damaged (JPEG: no image)"};
    if (size && *size != std::array{width, height})
      return wrong_image_size(width, height, (*size)[0], (*size)[1]);
    if (std::max(width, height) > kLargestImageSide) return image_too_large(width, height);
    recycled.resize(width, height);
    if (succeeded(tjDecompress2(handle.get(), data, bytes.size(), recycled.row(0)->data(), width, 0,
                                height, TJPF_RGB, 0))) {
      return recycled;
    }
  }
  return Error{fmt::format("is cut off or damaged (JPEG: {})", tjGetErrorStr2(handle.get()))};
}

}  // namespace

Result<ColorImage> decode_jpeg(std::string_view bytes, ColorImage recycled) {
  return read_jpeg(bytes, std::nullopt, std::move(recycled));
}

Result<ColorImage> decode_jpeg_of_size(std::string_view bytes, int width, int height,
                                       ColorImage recycled) {
  return read_jpeg(bytes, std::array{width, height}, std::move(recycled));
}

std::string encode_jpeg(const ColorImage& image, int quality) {
  const JpegHandle handle(tjInitCompress(), tjDestroy);
  unsigned char* buffer = nullptr;
  unsigned long size = 0;
  const int status =
      tjCompress2(handle.get(), image.row(0)->data(), image.width(), 0, image.height(), TJPF_RGB,
                  &buffer, &size, quality >= 90 ? TJSAMP_444 : TJSAMP_420, quality, 0);
  const std::unique_ptr<unsigned char, decltype(&tjFree)> owner(buffer, tjFree);
  if (status != 0) {
    throw std::runtime_error(fmt::format("JPEG encoder: {}", tjGetErrorStr2(handle.get())));
  }
  return {reinterpret_cast<const char*>(buffer), size};
}

void convert_to_yuv(const ColorImage& image, YuvPlanes planes) {
  const JpegHandle handle(tjInitCompress(), tjDestroy);
  if (tjEncodeYUVPlanes(handle.get(), image.row(0)->data(), image.width(), 0, image.height(),
                        TJPF_RGB, planes.rows.data(), planes.strides.data(), TJSAMP_420, 0) != 0) {
    throw std::runtime_error(fmt::format("RGB to YUV: {}", tjGetErrorStr2(handle.get())));
  }
}

void convert_from_yuv(YuvPlanes planes, ColorImage& image) {
  const JpegHandle handle(tjInitDecompress(), tjDestroy);
  std::array<const std::uint8_t*, 3> rows = {planes.rows[0], planes.rows[1], planes.rows[2]};
  if (tjDecodeYUVPlanes(handle.get(), rows.data(), planes.strides.data(), TJSAMP_420,
                        image.row(0)->data(), image.width(), 0, image.height(), TJPF_RGB, 0) != 0) {
    throw std::runtime_error(fmt::format("YUV to RGB: {}", tjGetErrorStr2(handle.get())));
  }
}

}  // namespace telemesh
