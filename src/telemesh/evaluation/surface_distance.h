#pragma once

#include <vector>

#include "telemesh/core/executor.h"
#include "telemesh/geometry/mesh.h"

namespace telemesh {

/// Distances from points spread evenly over one surface to the nearest point of another, in the
/// meshes' units.
struct DistanceSummary {
  double mean = 0;
  double rms = 0;
  double max = 0;
};

/// `count` points, spread over the surface by area. The same mesh gives the same points.
std::vector<Eigen::Vector3f> sample_surface(const Mesh& mesh, std::size_t count);

/// Both meshes need triangles.
DistanceSummary surface_distance(const Mesh& from, const Mesh& to, Executor& executor,
                                 std::size_t samples = 40'000);

/// The triangles of which some part can be seen from some direction. A character's model also has
/// teeth, eyeballs and skin under its clothes, which no camera can capture.
Mesh outer_surface(const Mesh& mesh, Executor& executor);

}  // namespace telemesh
