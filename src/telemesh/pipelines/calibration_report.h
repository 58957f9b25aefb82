#pragma once

#include <filesystem>
#include <span>
#include <string>

#include "telemesh/calibration/calibration.h"

namespace telemesh {

struct CalibrationReport {
  const CalibratedRig& result;
  /// The same cameras before the calibration.
  std::span<const Camera> earlier;
  std::filesystem::path rig;
  std::filesystem::path picture;
};

std::string to_text(const CalibrationReport& report);
std::string to_json(const CalibrationReport& report);

/// Why a result that is not trusted was refused, and what to do.
std::string refusal_text(const CalibrationReport& report);

}  // namespace telemesh
