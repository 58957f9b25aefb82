#pragma once

#include <filesystem>
#include <mutex>
#include <string_view>
#include <vector>

#include "telemesh/geometry/camera.h"
#include "telemesh/io/rig_file.h"
#include "telemesh/io/timestamps.h"

namespace telemesh {

/// Writes a take that appears whole or not at all: everything goes into a temporary folder, which
/// commit() renames. Several threads may write frames at once. Failures are InputErrors.
class TakeWriter {
 public:
  /// An existing folder that is not empty is refused, unless it is a take and `overwrite` is set.
  /// One that is locked, or holds recordings or other takes, is always refused.
  TakeWriter(const std::filesystem::path& folder, Rig rig, bool overwrite = false);
  TakeWriter(const TakeWriter&) = delete;
  TakeWriter& operator=(const TakeWriter&) = delete;
  ~TakeWriter();

  /// Writes whichever images the frame has, and its timestamp. `camera` counts in the rig.
  void write_frame(std::size_t camera, int number, const CameraFrame& frame);
  void write_background(std::size_t camera, const DepthImage& depth);

  /// Any other file of the take, by its path inside the folder.
  void write_extra(const std::filesystem::path& relative_path, std::string_view bytes);

  void commit();

 private:
  std::filesystem::path folder_;
  std::filesystem::path temporary_;
  Rig rig_;
  std::mutex times_mutex_;
  std::vector<std::vector<FrameTime>> times_;
};

}  // namespace telemesh
