#pragma once

#include <vector>

#include "telemesh/geometry/image.h"
#include "telemesh/geometry/mesh.h"

namespace telemesh {

/// Fills every pixel at which `known` is 0 from the known pixels alone: sharply for `rings` pixels
/// around them, and with ever wider averages beyond.
void fill_unknown_pixels(ColorImage& image, Image<std::uint8_t> known, int rings);

/// Fills the colour of every vertex at which `known` is 0 from its surroundings on the surface. A
/// piece with no known vertex gets the mean of the rest, or grey.
void fill_unknown_vertices(const Mesh& mesh, std::vector<std::uint8_t> known,
                           std::vector<Eigen::Vector3f>& colors);

}  // namespace telemesh
