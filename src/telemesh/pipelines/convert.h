#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "telemesh/pipelines/rewrite_recordings.h"

namespace telemesh {

struct ConvertJob {
  /// Several must all be .tmv files, whose performers then share a floor.
  std::vector<std::filesystem::path> inputs;
  /// A .tmv, .html or .wav from recordings or a take; meshes from anything that has them.
  std::filesystem::path output;
  RewriteOptions stream;
  /// For meshes. A PLY gets vertex colours in place of a texture.
  PaintOptions paint;
};

struct ConvertReport {
  std::filesystem::path output;
  std::size_t frames = 0;
  /// 0 for a file for each frame.
  std::uint64_t bytes = 0;
  /// Of a calibration.
  std::size_t cameras = 0;
};

/// Throws InputError for a name of a kind that convert_files() does not write.
void check_convert_output(const std::filesystem::path& path);

/// Throws InputError.
ConvertReport convert_files(const ConvertJob& job, Executor& executor, Progress& progress);

}  // namespace telemesh
