#pragma once

#include <span>
#include <string_view>

#include "telemesh/calibration/scan.h"

namespace telemesh {

/// The name of the colour in which a camera is drawn. They repeat after twelve.
std::string_view overlay_color_name(std::size_t camera);
Rgb overlay_color(std::size_t camera);

/// All cameras' points at the instant that most of them saw: from +Z, from +X, and in three level
/// cuts from above. Where the poses are right, the colours mingle, and each cut is a single line.
ColorImage draw_overlay(std::span<const Scans> scans,
                        std::span<const Eigen::Isometry3d> world_from_depth);

}  // namespace telemesh
