#pragma once

#include <span>

#include "telemesh/geometry/mesh.h"
#include "telemesh/geometry/signs.h"
#include "telemesh/reconstruction/depth_view.h"
#include "telemesh/reconstruction/field.h"
#include "telemesh/reconstruction/foreground.h"

namespace telemesh {

/// The mean over the cameras of how far each node is behind its pixel's reading, truncated at three
/// voxels (Curless and Levoy 1996). A node that no camera measured is outside.
void integrate_tsdf(std::span<const DepthView> views, const Foreground& foreground,
                    const Grid& grid, Executor& executor, Field& field);

/// Removes the triangles that only close the measured shell off from unmeasured space. `mesh` is
/// the triangulation of `signs`.
void remove_unmeasured_triangles(const Field& field, const Signs& signs, Mesh& mesh);

}  // namespace telemesh
