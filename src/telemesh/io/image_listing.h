#pragma once

#include <cstdint>
#include <filesystem>
#include <vector>

#include "telemesh/core/result.h"
#include "telemesh/io/footage.h"

namespace telemesh {

struct TimedImage {
  std::int64_t time_us = 0;
  std::filesystem::path path;
};

/// The image files of one camera, in no order.
struct ImageListing {
  std::vector<TimedImage> depth;
  std::vector<TimedImage> color;
  std::vector<TimedImage> mask;
  /// Whether it has TUM's lists, or TUM's names, which are seconds.
  bool is_tum = false;
};

/// Finds the images of a folder in any of the layouts of docs/capture.md, or takes one depth image
/// alone. Numbered images without timestamps are `frames_per_second` apart. Throws InputError.
ImageListing list_camera_images(const std::filesystem::path& path, double frames_per_second);

/// Whether it is a folder with a folder or a list of depth images.
bool has_depth_folder(const std::filesystem::path& path);

/// By its extension.
bool is_image_file(const std::filesystem::path& path);

/// PNG, PGM or TIFF.
Result<DepthImage> decode_depth_file(std::string_view bytes);

/// Throws InputError.
DepthImage read_depth_file(const std::filesystem::path& path);

/// Also JPEG, WebP and PPM. Throws InputError.
FootageColor read_color_file(const std::filesystem::path& path);

}  // namespace telemesh
