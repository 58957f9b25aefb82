#include "telemesh/io/folder_footage.h"

#include <nlohmann/json.hpp>

#include "telemesh/core/input_error.h"
#include "telemesh/io/files.h"
#include "telemesh/io/image_listing.h"
#include "telemesh/media/image_codecs.h"

namespace telemesh {
namespace {

/// What Open3D's recorders write beside their images.
struct Open3dSidecar {
  std::filesystem::path path;
  Lens lens;
  double depth_unit_m = 0.001;
  double frames_per_second = 30;
};

std::optional<Open3dSidecar> find_open3d_sidecar(const std::filesystem::path& folder) {
  for (const char* name :
       {"intrinsic.json", "intrinsics.json", "camera_intrinsic.json", "camera_primesense.json"}) {
    const std::optional<std::filesystem::path> path = find_entry(folder, name);
    if (!path) continue;
    try {
      const nlohmann::json json = nlohmann::json::parse(read_text_file(*path));
      const auto k = json.at("intrinsic_matrix").get<std::array<double, 9>>();
      const auto side = [&](const char* key) {
        return static_cast<int>(std::clamp(json.at(key).get<double>(), 0.0, 1e9));
      };
      // Open3D writes it by columns. Written by rows, the other two places are the zeros.
      const Open3dSidecar sidecar{
          *path,
          {side("width"), side("height"), k[0], k[4], k[6] + k[2], k[7] + k[5]},
          1 / json.value("depth_scale", 1000.0),
          json.value("fps", 30.0)};
      if (std::min(k[0], k[4]) > 0 && sidecar.depth_unit_m > 0 && sidecar.depth_unit_m <= 0.05 &&
          sidecar.frames_per_second >= 0.01 && sidecar.frames_per_second <= 1000) {
        return sidecar;
      }
      throw InputError(
          "{}: the focal lengths, \"depth_scale\" (steps in a metre) or \"fps\" are out of range.",
          path->string());
    } catch (const nlohmann::json::exception&) {
      throw InputError(
          "{} is not Open3D's intrinsics: JSON with the numbers \"width\", \"height\" and the nine "
          "of \"intrinsic_matrix\".\nCorrect it, or remove it and give --calibration.",
          path->string());
    }
  }
  return std::nullopt;
}

/// A lens with the size of the first image that can be read. Throws if none of the first few can.
template <typename Read>
Lens size_of_images(std::size_t count, const Read& read) {
  for (std::size_t i = 0;; ++i) {
    try {
      const auto image = read(i);
      return {image.width(), image.height()};
    } catch (const InputError&) {
      if (i + 1 >= std::min<std::size_t>(count, 10)) throw;
    }
  }
}

void check_lens_size(const Lens& lens, const Lens& images, const Footage& footage,
                     std::string_view kind, std::string_view source) {
  if (has_same_size(lens, images)) return;
  throw InputError(
      "{} has {} images of {}x{}, but {} is for another resolution, {}x{}.\nGive the calibration "
      "of the mode that was recorded.",
      footage.path.string(), kind, images.width, images.height, source, lens.width, lens.height);
}

}  // namespace

Footage open_folder_footage(const std::filesystem::path& path, const std::optional<Camera>& known,
                            std::optional<double> frames_per_second) {
  const std::optional<Open3dSidecar> sidecar = known ? std::nullopt : find_open3d_sidecar(path);
  ImageListing listing = list_camera_images(
      path, frames_per_second.value_or(sidecar ? sidecar->frames_per_second : 30));
  if (listing.depth.empty()) {
    throw InputError(
        "{} has no depth images.\nPut them in its folder \"depth\", as 16-bit PNG, PGM or TIFF.",
        path.string());
  }
  Footage footage;
  footage.path = path;
  footage.kind = listing.is_tum ? "TUM image folder" : "image folder";
  footage.depth_times_us = sort_by_time(listing.depth);
  footage.color_times_us = sort_by_time(listing.color);
  footage.read_depth = [images = listing.depth](std::size_t i) {
    return read_depth_file(images[i].path);
  };
  footage.read_color = [images = listing.color](std::size_t i) {
    return read_color_file(images[i].path);
  };
  if (const std::vector<std::int64_t> times_us = sort_by_time(listing.mask); !times_us.empty()) {
    footage.read_mask = [masks = listing.mask, depth = listing.depth, times_us](std::size_t i) {
      const TimedImage& mask = masks[nearest_time(times_us, depth[i].time_us)];
      if (mask.time_us != depth[i].time_us) {
        throw InputError("{} has no mask, though other frames do.", depth[i].path.string());
      }
      return value_or_throw(decode_mask(read_file(mask.path)), mask.path.string());
    };
  }
  if (const auto background = find_entry(path, "background.png")) {
    footage.background = read_depth_file(*background);
  }
  footage.sound = find_entry(path, "audio.wav");

  Camera& camera = footage.camera;
  const Lens depth_size = size_of_images(listing.depth.size(), footage.read_depth);
  const Lens color_size =
      listing.color.empty() ? depth_size : size_of_images(listing.color.size(), [&](std::size_t i) {
        return footage.read_color(i).image;
      });
  if (known) {
    camera = *known;
    check_lens_size(camera.depth, depth_size, footage, "depth", "rig.json");
    if (!listing.color.empty()) {
      check_lens_size(camera.color_lens(), color_size, footage, "colour", "rig.json");
    }
    return footage;
  }
  camera.depth = depth_size;
  if (!has_same_size(color_size, depth_size)) camera.color = color_size;
  if (sidecar) {
    check_lens_size(sidecar->lens, depth_size, footage, "depth", sidecar->path.string());
    camera.depth = sidecar->lens;
    camera.depth_unit_m = sidecar->depth_unit_m;
  }
  if (listing.is_tum) camera.depth_unit_m = 1.0 / 5000;
  if (listing.is_tum && !sidecar && has_same_size(depth_size, {640, 480})) {
    camera.depth = Lens::pinhole(640, 480, 525);
    footage.kind += ", with the dataset's default lens";
  }
  return footage;
}

}  // namespace telemesh
