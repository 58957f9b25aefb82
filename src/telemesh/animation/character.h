#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "telemesh/animation/clip.h"
#include "telemesh/animation/skeleton.h"
#include "telemesh/geometry/mesh.h"

namespace telemesh {

/// The joints that move one vertex. The weights sum to 1; a slot that is not used has weight 0.
struct SkinWeights {
  std::array<std::uint16_t, 4> joints{};
  std::array<float, 4> weights{};
};

/// The four largest of one weight for each joint, largest first and scaled to sum to 1. If none is
/// positive, joint 0 gets everything.
SkinWeights strongest_weights(std::span<const float> weight_of_joint);

/// A mesh that a skeleton moves.
struct Character {
  /// As it was bound, which need not be the rest pose.
  Mesh mesh;
  Skeleton skeleton;
  /// The inverse bind matrix of each joint.
  std::vector<Eigen::Affine3f> joint_from_mesh;
  /// One for each vertex.
  std::vector<SkinWeights> weights;
  std::vector<Clip> clips;
};

/// The inverse bind matrices of a mesh that was modelled around the skeleton's rest pose.
std::vector<Eigen::Affine3f> bind_at_rest(const Skeleton& skeleton);

/// Why the character cannot be posed or one of its clips played, if so. The functions below need a
/// character without a fault.
std::optional<Error> find_fault(const Character& character);

/// Linear-blend skinning: where each vertex is when the joints are at `world_from_joint`.
/// `positions` keeps its memory.
void skin(const Character& character, std::span<const Eigen::Affine3f> world_from_joint,
          std::vector<Eigen::Vector3f>& positions);

Mesh posed_mesh(const Character& character, const Pose& pose);

}  // namespace telemesh
