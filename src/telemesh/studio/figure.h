#pragma once

#include "telemesh/geometry/mesh.h"

namespace telemesh {

/// The built-in figure's head, hands, clothes and shoes as one closed surface, around the rest pose
/// of figure_skeleton().
Mesh sculpt_figure();

}  // namespace telemesh
