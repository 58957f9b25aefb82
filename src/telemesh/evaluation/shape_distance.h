#pragma once

#include <vector>

#include "telemesh/core/executor.h"
#include "telemesh/evaluation/surface_distance.h"
#include "telemesh/geometry/mesh.h"

namespace telemesh {

/// How far one shape is from another. A shape is a surface, or without triangles a point cloud.
struct ShapeDistance {
  /// The mean and the RMS are over the area, or over the points. The largest is searched for inside
  /// the triangles too, and is always the distance of a real point.
  DistanceSummary summary;
  /// For each vertex. Those that no triangle uses do not count in the summary.
  std::vector<float> at_vertices;
};

/// From each point of `from` to the nearest of `to`, as Metro does (Cignoni et al. 1998). Both need
/// a vertex.
ShapeDistance shape_distance(const Mesh& from, const Mesh& to, Executor& executor,
                             std::size_t samples);

/// Both directions as one: the larger maximum, which is the Hausdorff distance, and the mean and
/// the RMS with equal weight for each.
DistanceSummary two_sided(const DistanceSummary& a_to_b, const DistanceSummary& b_to_a);

/// The box around the triangles, or around the points of a cloud.
Eigen::AlignedBox3f shape_bounds(const Mesh& shape);

}  // namespace telemesh
