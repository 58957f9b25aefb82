#include "telemesh/animation/rig_builder.h"

#include <fmt/format.h>

#include "telemesh/animation/model_assembly.h"

namespace telemesh {

Transform transform_from_matrix(const Eigen::Affine3f& matrix) {
  const Eigen::Matrix3f linear = matrix.linear();
  Transform transform;
  transform.translation = matrix.translation();
  transform.scale = linear.colwise().norm().transpose() * (linear.determinant() < 0 ? -1 : 1);
  if (transform.scale.cwiseAbs().minCoeff() > 0) {
    transform.rotation = Eigen::Matrix3f(linear * transform.scale.cwiseInverse().asDiagonal());
    transform.rotation.normalize();
  }
  return transform;
}

RigBuilder::RigBuilder(std::vector<Joint> joints)
    : joints_(std::move(joints)), joint_from_mesh_(joints_.size(), Eigen::Affine3f::Identity()) {}

std::size_t RigBuilder::holder_of(const JointBinding& binding) {
  const auto& [joint, matrix] = binding;
  std::vector<std::size_t>& holders = holders_[joint];
  for (const std::size_t holder : holders) {
    if (joint_from_mesh_[holder].isApprox(matrix, 1e-6F)) return holder;
  }
  holders.push_back(holders.empty() ? joint : joints_.size());
  if (holders.size() > 1) {
    joints_.push_back({joints_[joint].name + "_skin", joint, {}});
    joint_from_mesh_.emplace_back();
  }
  joint_from_mesh_[holders.back()] = matrix;
  return holders.back();
}

Status RigBuilder::bind(std::span<const JointBinding> skin, std::vector<SkinWeights>& weights) {
  std::vector<std::optional<std::size_t>> holders(skin.size());
  for (SkinWeights& vertex : weights) {
    for (std::size_t slot = 0; slot < vertex.joints.size(); ++slot) {
      const std::uint16_t joint = std::exchange(vertex.joints[slot], 0);
      if (vertex.weights[slot] <= 0) continue;
      if (joint >= skin.size()) {
        return Error{
            fmt::format("a vertex follows joint {}, which its skin does not have. The file is "
                        "damaged: export it again.",
                        joint)};
      }
      if (!holders[joint]) holders[joint] = holder_of(skin[joint]);
      vertex.joints[slot] = static_cast<std::uint16_t>(*holders[joint]);
    }
  }
  if (joints_.size() > 0xFFFF) return Error{"it has too many joints. Export a simpler one."};
  return {};
}

Status RigBuilder::bind_in_world(std::vector<JointBinding> skin, Model& part) {
  if (skin.empty()) return bind(skin, part.weights);
  const JointBinding& topmost = *std::ranges::min_element(skin, {}, &JointBinding::joint);
  Eigen::Affine3d world_from_mesh = topmost.joint_from_mesh.cast<double>();
  for (std::optional<std::size_t> j = topmost.joint; j; j = joints_[*j].parent) {
    world_from_mesh = joints_[*j].rest.affine().cast<double>() * world_from_mesh;
  }
  const Eigen::Affine3d mesh_from_world = world_from_mesh.inverse();
  if (mesh_from_world.matrix().allFinite() && !world_from_mesh.matrix().isIdentity(1e-5)) {
    transform_model(world_from_mesh, part);
    for (JointBinding& binding : skin) {
      binding.joint_from_mesh =
          (binding.joint_from_mesh.cast<double>() * mesh_from_world).cast<float>();
    }
  }
  return bind(skin, part.weights);
}

Result<ModelRig> RigBuilder::finish(std::vector<Clip> clips) && {
  Result<Skeleton> skeleton = Skeleton::create(std::move(joints_));
  if (!skeleton) return skeleton.error();
  return ModelRig{*std::move(skeleton), std::move(joint_from_mesh_), std::move(clips)};
}

}  // namespace telemesh
