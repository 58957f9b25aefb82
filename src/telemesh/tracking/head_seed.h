#pragma once

#include "telemesh/tracking/upright_silhouette.h"

namespace telemesh {

/// The cell of a face that looks at the camera, in the upper half of the silhouette.
std::optional<Eigen::Vector2i> seed_from_face(const UprightSilhouette& shape, const Camera& camera,
                                              const ColorImage& color);

/// The highest cell at which the silhouette is too thick for an arm.
std::optional<Eigen::Vector2i> seed_from_shape(const UprightSilhouette& shape);

}  // namespace telemesh
