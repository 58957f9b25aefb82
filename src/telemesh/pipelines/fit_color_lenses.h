#pragma once

#include <filesystem>

#include "telemesh/pipelines/calibrate_take.h"

namespace telemesh {

/// Writes a take's rig with `color` and `color_from_depth` fitted to a CSV table with the columns
/// camera, x, y, z (metres, in the depth camera's frame), u and v (colour pixels). Cameras that the
/// table does not name stay as they are. Throws InputError.
CalibrateSummary fit_color_lenses(const std::filesystem::path& take,
                                  const std::filesystem::path& table,
                                  const CalibrateOutputs& outputs);

}  // namespace telemesh
