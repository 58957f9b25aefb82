#pragma once

#include "telemesh/geometry/surface.h"

namespace telemesh {

/// The same surface on a grid of every second node, so with about a quarter of the vertices. Its
/// vertices are among those of `fine`. `coarse` keeps its memory.
void coarsen(const Surface& fine, Surface& coarse);

}  // namespace telemesh
