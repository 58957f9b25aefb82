#pragma once

#include <algorithm>

#include "telemesh/geometry/marching_cubes.h"
#include "telemesh/geometry/triangle_index.h"

#include "tracking/capsule_person.h"
namespace telemesh {

/// A person of capsules with their true skeleton, and their surface as a capture would give it.
struct Doll {
  TrackedBody body;
  Surface surface;

  explicit Doll(const CapsulePerson& person, const Physique& physique = {})
      : body(body_of(person, physique)), surface(surface_of(person.solid(physique), 0.02F)) {}

  static TrackedBody body_of(const CapsulePerson& person, const Physique& physique = {}) {
    TrackedBody body{0, physique, person.pose, person.points(physique)};
    body.confidence.fill(1);
    return body;
  }

  /// Arms and legs apart.
  static const Doll& open() {
    static const Doll doll(CapsulePerson::standing(-0.3F, 0, 0.2F, 0));
    return doll;
  }

  /// Each hand lies on its thigh, and is welded to it.
  static const Doll& closed() {
    static const Doll doll(CapsulePerson::standing(-1.4F, -0.36F, 0.08F, 0));
    return doll;
  }

  [[nodiscard]] Mesh mesh() const { return triangulate(surface); }
  [[nodiscard]] BoneFrames frames() const { return bone_frames(body.physique, body.pose); }
};

/// How far the farthest of some points is from a mesh.
inline float farthest_from(const Mesh& mesh, std::span<const Eigen::Vector3f> points) {
  const TriangleIndex index(mesh);
  float farthest = 0;
  for (const Eigen::Vector3f& point : points) farthest = std::max(farthest, index.distance(point));
  return farthest;
}

}  // namespace telemesh
