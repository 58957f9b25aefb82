#pragma once

#include <span>

#include "telemesh/geometry/mesh.h"
#include "telemesh/reconstruction/depth_view.h"
#include "telemesh/reconstruction/foreground.h"

namespace telemesh {

/// Replaces `mesh` by each camera's own triangulation: neighbouring readings are joined unless
/// there is a jump between them (Alexiadis et al. 2017, III-A). The sheets overlap, and are open.
void triangulate_views(std::span<const DepthView> views, const Foreground& foreground, Mesh& mesh);

}  // namespace telemesh
