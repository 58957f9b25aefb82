#pragma once

#include <Eigen/Geometry>
#include <span>

namespace telemesh {

/// The rotation and translation that bring each of `from` nearest to its partner in `to`, in the
/// sense of least squares, with no scaling or reflection. It needs three points that are not in
/// line.
Eigen::Isometry3d solve_procrustes(std::span<const Eigen::Vector3d> from,
                                   std::span<const Eigen::Vector3d> to);

}  // namespace telemesh
