#include "telemesh/io/open_footage.h"

#include "telemesh/core/input_error.h"
#include "telemesh/io/azure_footage.h"
#include "telemesh/io/files.h"
#include "telemesh/io/folder_footage.h"
#include "telemesh/io/image_listing.h"
#include "telemesh/io/realsense_footage.h"
#include "telemesh/io/recorded_footage.h"
#include "telemesh/io/recording_layout.h"
#include "telemesh/io/shoot_folder.h"
#include "telemesh/io/take.h"
#include "telemesh/media/image_codecs.h"

namespace telemesh {
namespace {

bool is_footage_file(const std::filesystem::path& path) {
  return (extension_of(path) == ".mkv" || extension_of(path) == ".bag") &&
         !std::filesystem::is_directory(path);
}

/// In order of name.
std::vector<std::filesystem::path> entries_that(bool (*is_wanted)(const std::filesystem::path&),
                                                const std::filesystem::path& folder) {
  std::vector<std::filesystem::path> paths;
  std::error_code error;
  for (const auto& entry : std::filesystem::directory_iterator(folder, error)) {
    if (entry.path().filename().string().starts_with('.') || !is_wanted(entry.path())) continue;
    paths.push_back(entry.path());
  }
  std::ranges::sort(paths);
  return paths;
}

/// With its own name last, even if it was given as "." or with a slash at its end.
std::filesystem::path named_folder(const std::filesystem::path& path) {
  const std::filesystem::path normal = std::filesystem::absolute(path).lexically_normal();
  return normal.has_filename() ? normal : normal.parent_path();
}

/// What the rig of the take around a folder says of that camera.
std::optional<Camera> camera_in_take(const std::filesystem::path& folder) {
  const std::optional<std::filesystem::path> rig = find_entry(folder.parent_path(), "rig.json");
  if (!rig) return std::nullopt;
  for (const Camera& camera : read_rig(*rig).cameras) {
    if (camera.name == folder.filename()) return camera;
  }
  return std::nullopt;
}

Footage open_footage_file(const std::filesystem::path& path) {
  if (is_image_file(path)) return open_folder_footage(path, {}, {});
  if (extension_of(path) != ".mkv") return open_realsense_footage(path);
  return is_camera_recording(InputFile(path)) ? open_recorded_footage(path)
                                              : open_azure_footage(path);
}

DepthImage read_background_file(const std::filesystem::path& path, const Lens& lens) {
  DepthImage image = read_depth_file(path);
  if (image.width() == lens.width && image.height() == lens.height) return image;
  throw InputError(
      "{} {}.\nCapture the empty stage again, or remove the file.", path.string(),
      wrong_image_size(image.width(), image.height(), lens.width, lens.height).message);
}

Footage open_one_camera(const std::filesystem::path& path,
                        std::optional<double> frames_per_second) {
  if (std::filesystem::is_directory(path)) {
    const std::filesystem::path folder = named_folder(path);
    Footage footage = open_folder_footage(path, camera_in_take(folder), frames_per_second);
    footage.camera.name = folder.filename().string();
    return footage;
  }
  if (!is_footage_file(path) && !is_image_file(path)) {
    throw InputError(
        "{} is not a camera's recording.\nGive an .mkv, a .bag, a folder of images or a take.",
        path.string());
  }
  Footage footage = open_footage_file(path);
  footage.camera.name = path.stem().string();
  if (footage.camera.name.starts_with('.')) footage.camera.name.insert(0, "cam");
  const auto beside = [&](const char* ending) {
    return find_entry(named_folder(path).parent_path(), path.stem().string() + ending);
  };
  footage.sound = beside(".wav");
  if (const std::optional<std::filesystem::path> background = beside(".background.png"))
    footage.background = read_background_file(*background, footage.camera.depth);
  return footage;
}

}  // namespace

bool is_footage(const std::filesystem::path& path) {
  if (!std::filesystem::is_directory(path)) return is_footage_file(path);
  const bool has_cameras = !entries_that(has_depth_folder, path).empty();
  if (is_take(path)) return !has_cameras && !entries_that(is_footage_file, path).empty();
  return has_depth_folder(path) || !entries_that(is_footage_file, path).empty();
}

std::vector<Footage> open_each_footage(
    std::span<const std::filesystem::path> paths,
    const std::function<std::vector<Footage>(const std::filesystem::path&)>& open) {
  std::vector<Footage> cameras;
  std::vector<std::string> warnings;
  for (const std::filesystem::path& path : paths) {
    try {
      std::ranges::move(open(path), std::back_inserter(cameras));
    } catch (const EmptyRecordingError&) {
      warnings.push_back(fmt::format("{} has no frame, and is left out.", path.string()));
      if (warnings.size() == paths.size()) throw;
    }
  }
  if (!cameras.empty()) std::ranges::move(warnings, std::back_inserter(cameras[0].warnings));
  return cameras;
}

std::vector<Footage> open_footage(const std::filesystem::path& path,
                                  std::optional<double> frames_per_second) {
  require_existing(path);
  refuse_shoot(path);
  std::vector<Footage> cameras;
  if (is_take(path) && !is_footage(path)) {
    const Take take = open_take(path);
    for (const Camera& camera : take.rig.cameras) {
      const std::filesystem::path folder =
          find_entry(take.folder, camera.name).value_or(take.folder / camera.name);
      cameras.push_back(open_folder_footage(folder, camera, frames_per_second));
    }
    return cameras;
  }
  std::vector<std::filesystem::path> paths;
  if (!has_depth_folder(path)) paths = entries_that(is_footage_file, path);
  if (!has_depth_folder(path) && paths.empty()) paths = entries_that(has_depth_folder, path);
  if (paths.empty()) paths = {path};
  return open_each_footage(paths, [&](const std::filesystem::path& one) {
    return std::vector{open_one_camera(one, frames_per_second)};
  });
}

}  // namespace telemesh
