#pragma once

#include <span>

#include "telemesh/geometry/mesh.h"
#include "telemesh/studio/figure_clothes.h"

namespace telemesh {

/// Gives the built-in figure its materials: a woven plaid on every triangle with a corner on a
/// panel of the shirt, and plain white under the vertex colours of the rest.
void dress_in_plaid(std::span<const ShirtPanel> panel_of_vertex, Mesh& mesh);

}  // namespace telemesh
