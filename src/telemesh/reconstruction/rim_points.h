#pragma once

#include <span>

#include "telemesh/reconstruction/depth_view.h"
#include "telemesh/reconstruction/oriented_points.h"

namespace telemesh {

/// Guesses points for what is in a camera's silhouette but gave no depth, such as dark hair or
/// shoes.
///
/// The ray of a pixel on the outline grazes the surface somewhere. It is taken to do so in the
/// middle of the stretch that the other cameras' silhouettes allow, and a short arc of points is
/// laid there.
void add_rim_points(std::span<const DepthView> views, std::size_t own, PointSampler& sampler);

}  // namespace telemesh
