#pragma once

#include <filesystem>
#include <optional>

#include "telemesh/core/progress.h"
#include "telemesh/geometry/camera.h"

namespace telemesh {

struct CalibrationConversion {
  std::filesystem::path input;
  /// A .json is a rig, a .toml is Pose2Sim's, and a folder, or its cameras.txt, is COLMAP's.
  std::filesystem::path output;
  /// The input's lengths are multiplied by this.
  double scale = 1;
  /// The axis of the input's world, as it is read, that points up.
  Eigen::Vector3d up = Eigen::Vector3d::UnitY();
  bool overwrites = false;
};

bool is_calibration_output(const std::filesystem::path& path);

/// Returns how many cameras there are. Throws InputError.
std::size_t convert_calibration(const CalibrationConversion& job, Progress& progress);

}  // namespace telemesh
