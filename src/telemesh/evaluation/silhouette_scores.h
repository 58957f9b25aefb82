#pragma once

#include <optional>

#include "telemesh/geometry/image.h"

namespace telemesh {

// Both compare two masks of one size (Alexiadis et al. 2017, eqs. 3 and 4).

/// The pixels in exactly one mask, as a share of those in either. Nothing if both are empty.
std::optional<double> volume_reconstruction_error(const MaskImage& a, const MaskImage& b);

/// The farthest that a pixel of either mask is from the other. Nothing if one is empty.
std::optional<double> hausdorff_distance_px(const MaskImage& a, const MaskImage& b);

}  // namespace telemesh
