#pragma once

#include <filesystem>
#include <optional>
#include <vector>

#include "telemesh/geometry/camera.h"
#include "telemesh/io/numbered_files.h"
#include "telemesh/io/rig_file.h"
#include "telemesh/io/timestamps.h"

namespace telemesh {

/// Whether `path` is a take's folder, or the rig.json in one.
bool is_take(const std::filesystem::path& path);

/// One camera's folder in a take. Opening it lists the files and decodes none. Every failure is an
/// InputError that names the file.
class CameraFolder {
 public:
  CameraFolder(const std::filesystem::path& take, Camera camera);

  [[nodiscard]] const NumberedFiles& depth_files() const { return depth_; }
  [[nodiscard]] const NumberedFiles& color_files() const { return color_; }
  [[nodiscard]] const NumberedFiles& mask_files() const { return mask_; }
  [[nodiscard]] bool has_background() const { return background_.has_value(); }
  [[nodiscard]] const std::optional<std::filesystem::path>& sound_file() const { return sound_; }
  [[nodiscard]] bool has_timestamps() const { return !times_.empty(); }

  /// The frames of which there is any image.
  [[nodiscard]] std::span<const int> frame_numbers() const { return numbers_; }

  /// Whether the camera never captured this frame: its timestamps.csv does not list it, and there
  /// is no image. An image that is absent for any other reason is missing, which is an error.
  [[nodiscard]] bool dropped(int number) const;

  /// On the camera's own clock.
  [[nodiscard]] std::int64_t timestamp_us(int number) const;

  /// Overwrites `frame`, reusing its memory. A dropped frame has no images.
  void read(int number, CameraFrame& frame) const;

  /// Empty if the camera has none.
  [[nodiscard]] DepthImage read_background() const;

 private:
  Camera camera_;
  NumberedFiles depth_;
  NumberedFiles color_;
  NumberedFiles mask_;
  std::optional<std::filesystem::path> background_;
  std::optional<std::filesystem::path> sound_;
  std::vector<int> numbers_;
  std::vector<FrameTime> times_;
  /// The rows of no_color.csv.
  std::vector<FrameTime> colorless_;
};

/// A take's folder and its rig, as docs/formats.md defines them.
struct Take {
  std::filesystem::path folder;
  std::filesystem::path rig_path;
  Rig rig;
};

/// `path` is the folder, or the rig.json in it. Throws InputError.
Take open_take(const std::filesystem::path& path);

}  // namespace telemesh
