#pragma once

#include <optional>

#include "telemesh/core/function_ref.h"
#include "telemesh/vision/grey_image.h"

namespace telemesh {

/// Whether OpenCV's cascade for frontal faces is installed. Without it no face is found.
bool can_find_faces();

/// The middle of the surest upright, frontal face between two widths (Viola and Jones 2001).
/// `could_be_at(pixel)` says where its middle may be.
std::optional<Eigen::Vector2f> find_face(const GreyImage& image, float narrowest_px,
                                         float widest_px,
                                         FunctionRef<bool(const Eigen::Vector2f&)> could_be_at);

}  // namespace telemesh
