#include "telemesh/animation/character.h"

#include <fmt/format.h>

#include <cmath>
#include <utility>

#include "telemesh/core/buffers.h"

namespace telemesh {
namespace {

std::optional<Error> fault_of_vertex(const Character& character, std::size_t vertex) {
  const auto& [joints, weights] = character.weights[vertex];
  for (const std::uint16_t joint : joints) {
    if (joint >= character.skeleton.size()) {
      return Error{fmt::format("vertex {} follows joint {}, but the skeleton has only {}", vertex,
                               joint, character.skeleton.size())};
    }
  }
  const Eigen::Map<const Eigen::Vector4f> shares(weights.data());
  if (shares.minCoeff() >= 0 && std::abs(shares.sum() - 1) < 1e-3F) return std::nullopt;
  return Error{fmt::format("the weights of vertex {} are negative or do not sum to 1", vertex)};
}

}  // namespace

SkinWeights strongest_weights(std::span<const float> weight_of_joint) {
  SkinWeights strongest;
  for (std::size_t j = 0; j < weight_of_joint.size(); ++j) {
    auto joint = static_cast<std::uint16_t>(j);
    float weight = weight_of_joint[j];
    for (std::size_t slot = 0; slot < strongest.weights.size(); ++slot) {
      if (weight > strongest.weights[slot]) {
        std::swap(weight, strongest.weights[slot]);
        std::swap(joint, strongest.joints[slot]);
      }
    }
  }
  Eigen::Map<Eigen::Vector4f> shares(strongest.weights.data());
  if (shares[0] == 0) shares[0] = 1;
  shares /= shares.sum();
  return strongest;
}

std::vector<Eigen::Affine3f> bind_at_rest(const Skeleton& skeleton) {
  std::vector<Eigen::Affine3f> transforms = forward_kinematics(skeleton, skeleton.rest_pose());
  for (Eigen::Affine3f& transform : transforms) transform = transform.inverse();
  return transforms;
}

std::optional<Error> find_fault(const Character& character) {
  if (character.joint_from_mesh.size() != character.skeleton.size()) {
    return Error{fmt::format("the skin has {} inverse bind matrices for {} joints",
                             character.joint_from_mesh.size(), character.skeleton.size())};
  }
  for (std::size_t j = 0; j < character.skeleton.size(); ++j) {
    if (!character.joint_from_mesh[j].matrix().allFinite()) {
      return Error{fmt::format("the inverse bind matrix of {} is not finite",
                               character.skeleton.joints()[j].name)};
    }
  }
  if (character.weights.size() != character.mesh.positions.size()) {
    return Error{fmt::format("the skin has weights for {} vertices, but the mesh has {}",
                             character.weights.size(), character.mesh.positions.size())};
  }
  for (std::size_t v = 0; v < character.weights.size(); ++v) {
    if (auto fault = fault_of_vertex(character, v)) return fault;
  }
  for (const Clip& clip : character.clips) {
    if (auto fault = find_fault(clip, character.skeleton)) return fault;
  }
  return std::nullopt;
}

void skin(const Character& character, std::span<const Eigen::Affine3f> world_from_joint,
          std::vector<Eigen::Vector3f>& positions) {
  std::vector<Eigen::Matrix4f> world_from_mesh(world_from_joint.size());
  for (std::size_t j = 0; j < world_from_joint.size(); ++j) {
    world_from_mesh[j] = (world_from_joint[j] * character.joint_from_mesh[j]).matrix();
  }
  resize_reused(positions, character.mesh.positions.size());
  for (std::size_t v = 0; v < positions.size(); ++v) {
    const auto& [joints, weights] = character.weights[v];
    const Eigen::Vector4f bound = character.mesh.positions[v].homogeneous();
    Eigen::Vector4f sum = Eigen::Vector4f::Zero();
    for (std::size_t slot = 0; slot < joints.size(); ++slot) {
      if (weights[slot] > 0) sum += weights[slot] * (world_from_mesh[joints[slot]] * bound);
    }
    positions[v] = sum.head<3>();
  }
}

Mesh posed_mesh(const Character& character, const Pose& pose) {
  Mesh mesh = character.mesh;
  skin(character, forward_kinematics(character.skeleton, pose), mesh.positions);
  return mesh;
}

}  // namespace telemesh
