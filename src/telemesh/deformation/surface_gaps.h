#pragma once

#include <span>
#include <vector>

#include "telemesh/deformation/bound_surface.h"

namespace telemesh {

/// For each point of `from`, how far along its normal the surface `to` lies. Moved by that, one
/// capture of a person takes the shape of another. Where `to` has nothing near that faces the same
/// way, the gap is that of the surroundings on `triangles`, which are those of `from`.
std::vector<float> gaps_between(const SurfacePoints& from, std::span<const Triangle> triangles,
                                const SurfacePoints& to);

}  // namespace telemesh
