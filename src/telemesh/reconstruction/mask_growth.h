#pragma once

#include "telemesh/geometry/image.h"

/// Adds to a mask that was made from depth those parts of the performer that gave no reading. Both
/// work within `rect`.
namespace telemesh {

/// Masks each run of a row that has no readings and has the performer at both ends, if its length
/// times the reading at its end is under `px_times_reading`: a dark or shiny spot.
void bridge_dropouts(const DepthImage& depth, const PixelRect& rect, float px_times_reading,
                     MaskImage& mask);

/// Masks the pixels without a reading that are connected to the performer, and at which the empty
/// stage gave readings: something dark, such as hair, is in the way.
void grow_into_blocked(const DepthImage& depth, const Image<std::uint8_t>& stage_is_seen,
                       const PixelRect& rect, MaskImage& mask);

}  // namespace telemesh
