#pragma once

#include <span>
#include <vector>

#include "telemesh/deformation/flesh.h"

namespace telemesh {

/// One person's closed mesh, with the bone of each vertex.
struct SegmentedMesh {
  /// Positions and triangles.
  Mesh mesh;
  std::vector<Bone> segments;
  /// Fitted to the mesh.
  Flesh flesh;
};

/// The segmentation of Raghuraman and Prabhakaran 2015, section 3, by the nearest bone. It also
/// minds each limb's girth and which way the surface faces, and leaves no specks.
SegmentedMesh segment_mesh(Mesh mesh, const Physique& physique, const BodyPose& pose);

/// The part of a stage's closed mesh that is of one of the `bodies`, closed where it touched
/// another. Pieces that are far from everyone are left out.
Mesh mesh_of_person(const Mesh& stage, std::span<const TrackedBody> bodies, std::size_t index);

}  // namespace telemesh
