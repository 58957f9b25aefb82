#pragma once

#include <filesystem>
#include <string>

#include "telemesh/core/executor.h"
#include "telemesh/core/progress.h"

namespace telemesh {

/// What a file holds, and what is wrong with it.
struct Description {
  std::string text;
  std::string json;
  /// Empty unless some part of it cannot be read.
  std::string first_problem;
};

/// Reads all of a take, a rig, a .tmv, a mesh, a sequence of meshes, an image, a motion, or a table
/// of timestamps or skeletons. Throws InputError if it cannot even be opened.
Description describe(const std::filesystem::path& path, Executor& executor, Progress& progress);

/// JSON with the number and time of each frame of a .tmv. It decodes nothing. Throws InputError.
std::string frame_times_of(const std::filesystem::path& path);

}  // namespace telemesh
