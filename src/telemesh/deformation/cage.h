#pragma once

#include <span>

#include "telemesh/core/result.h"
#include "telemesh/geometry/mesh.h"

namespace telemesh {

/// More would be neither quick nor easy to handle.
inline constexpr std::size_t kMostCagePoints = 1000;

/// A closed mesh of about a hundred points around a mesh or a cloud, with some room on all sides:
/// the outside of the few large blocks that the model touches.
Mesh cage_around(const Mesh& model);

/// A user's cage, welded and facing outward. An error that names the place if it is open.
Result<Mesh> closed_cage(Mesh cage);

/// An error that names the place if a closed_cage() leaves one of the points outside.
Status check_enclosure(const Mesh& cage, std::span<const Eigen::Vector3f> points);

/// Both of these.
Result<Mesh> checked_cage(Mesh cage, std::span<const Eigen::Vector3f> points);

}  // namespace telemesh
