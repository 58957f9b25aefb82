#pragma once

#include <Eigen/Geometry>

#include "telemesh/geometry/grid.h"

namespace telemesh {

/// The voxels with which a box of this size fills a padded grid of 2^r by 2^(r+1) by 2^r nodes. No
/// side is shorter than `finest_m`, nor much shorter than the longest.
Eigen::Vector3f choose_voxel_size(const Eigen::Vector3f& extent_m, int resolution, float finest_m);

/// The space that a grid takes whose voxels were chosen for `box` alone, however fine they then
/// are.
Eigen::AlignedBox3f with_padding(const Eigen::AlignedBox3f& box, int resolution);

/// The grid around `box`. It is 2^r by 2^(r+1) by 2^r nodes, unless the box has outgrown that: then
/// it gains nodes, up to eight times as many, and the voxels still keep their size.
Grid place_grid(const Eigen::AlignedBox3f& box, const Eigen::Vector3f& voxel_size_m,
                int resolution);

}  // namespace telemesh
