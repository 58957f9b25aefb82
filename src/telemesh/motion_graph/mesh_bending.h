#pragma once

#include "telemesh/deformation/bound_surface.h"

namespace telemesh {

/// A captured mesh, and the body that was tracked in it.
struct BodyMesh {
  Mesh mesh;
  TrackedBody body;
};

/// Bends the frames on one side of a cut toward the other side. The meshes share no connectivity,
/// so the pose rig brings the limbs together, and what still lies between the surfaces is closed
/// along their normals.
class MeshBender {
 public:
  /// The cut's two frames, in the same place. Each of the two benders goes halfway.
  static std::array<MeshBender, 2> meeting(const BodyMesh& a, const BodyMesh& b);

  /// The vertices of a frame near this side's, when it goes that share of the whole way.
  [[nodiscard]] std::vector<Eigen::Vector3f> bend(const BodyMesh& frame, float share) const;

 private:
  /// The cut's frame, as it was and halfway, on the same rig.
  BoundSurface before_;
  BoundSurface after_;
};

}  // namespace telemesh
