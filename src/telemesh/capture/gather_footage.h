#pragma once

#include <array>
#include <filesystem>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "telemesh/core/progress.h"
#include "telemesh/io/footage.h"

namespace telemesh {

/// What the user says of recordings, where the files do not. It overrides them.
struct FootageOptions {
  /// Anything that read_calibration() reads. Without it, a rig.json in a folder of recordings.
  std::filesystem::path calibration = {};
  /// Only these cameras; all if empty.
  std::vector<std::string> cameras = {};
  /// fx, fy, cx and cy of each depth lens that neither its file nor the calibration gives.
  std::optional<std::array<double, 4>> intrinsics = {};
  std::optional<double> depth_unit_m = {};
  /// Of numbered images without timestamps.
  std::optional<double> frames_per_second = {};
  /// How far a lone camera without a pose was turned, clockwise as seen from behind it.
  double roll_deg = 0;
};

/// Opens the cameras of all `sources`, and gives each a name of its own, its lenses, and its pose
/// if that is known. A lone camera stands at the origin and looks along -Z. Throws InputError.
std::vector<Footage> gather_footage(std::span<const std::filesystem::path> sources,
                                    const FootageOptions& options, Progress& progress);

}  // namespace telemesh
