#pragma once

#include <array>
#include <cstdint>
#include <filesystem>
#include <string>
#include <string_view>

#include "telemesh/calibration/calibration.h"
#include "telemesh/capture/frame_ranges.h"
#include "telemesh/capture/frame_source.h"
#include "telemesh/core/progress.h"
#include "telemesh/vision/charuco_board.h"

namespace telemesh {

enum class CalibrationMethod : std::uint8_t { kPerson, kBoxes, kBoard };

/// The names on the command line, in the order of CalibrationMethod.
inline constexpr std::array<std::string_view, 3> kCalibrationMethodNames = {"person", "boxes",
                                                                            "board"};

struct CalibrateJob {
  CalibrationMethod method = CalibrationMethod::kPerson;
  FrameRanges frames;
  /// Ignores the poses that the cameras have, instead of keeping those that still fit.
  bool starts_afresh = false;
  /// With kBoxes, a mesh to find in depth alone. Empty for the four boxes with their markers.
  std::filesystem::path structure;
  CharucoBoard board;
};

/// Where a calibration goes.
struct CalibrateOutputs {
  std::filesystem::path rig;
  /// A PNG. Empty for one beside the rig, named after it.
  std::filesystem::path picture;
  bool overwrite = false;

  /// Throws InputError if the rig exists and may not be overwritten.
  void protect_rig() const;
};

/// Finds the cameras. The result may not be trusted. Throws InputError if there is not even a
/// guess.
CalibratedRig calibrate(const FrameSource& source, const CalibrateJob& job, Executor& executor,
                        Progress& progress);

struct CalibrateSummary {
  std::string text;
  std::string json;
  /// Why no rig was written. Empty if one was.
  std::string refusal;
};

/// Calibrates a take, or cameras' recordings. It writes the picture, and only if the result is
/// trusted the rig: the take's own with new poses, and all else that it held. Throws InputError,
/// before any work, if the rig exists and may not be overwritten.
CalibrateSummary calibrate_take(const std::filesystem::path& take, const CalibrateJob& job,
                                const CalibrateOutputs& outputs, Executor& executor,
                                Progress& progress);

}  // namespace telemesh
