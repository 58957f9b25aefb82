#pragma once

#include <span>
#include <vector>

#include "telemesh/reconstruction/overlaps.h"

/// Small corrections that make the cameras agree where they overlap. A camera that overlaps no
/// other is left as it is.
namespace telemesh {

/// For each camera, the factor on its colours that matches the reference camera's, which is the one
/// of middling exposure (Alexiadis et al. 2017, III-D). Each pair's ratio is a robust fit of the
/// value channel; the ratios are chained to the reference along all paths at once, by least
/// squares.
std::vector<float> fit_color_gains(std::span<const Overlap> overlaps, std::size_t camera_count);

/// For each camera, the metres to add to its depth. Depth cameras of one model read a few
/// millimetres apart. The offsets sum to zero, so the performer keeps the size that the cameras
/// give on average.
std::vector<float> fit_depth_offsets(std::span<const Overlap> overlaps, std::size_t camera_count);

}  // namespace telemesh
