#pragma once

#include "telemesh/geometry/mesh.h"
#include "telemesh/geometry/surface.h"

namespace telemesh {

/// A closed mesh that faces outward, as a surface on the lattice of that voxel size. Each crossing
/// lies on the mesh. Where the mesh passes through itself, the parts are united.
Surface voxelize(const Mesh& mesh, const Eigen::Vector3f& voxel_size_m);

}  // namespace telemesh
