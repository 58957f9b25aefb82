#include "telemesh/formats/gltf_nodes.h"

#include <algorithm>

#include "telemesh/formats/gltf_accessor.h"

namespace telemesh {
namespace {

Transform transform_of_node(const tinygltf::Node& node) {
  Transform transform;
  if (node.matrix.size() == 16) {
    transform =
        transform_from_matrix(Eigen::Affine3f(Eigen::Matrix4d(node.matrix.data()).cast<float>()));
  }
  if (node.translation.size() == 3) {
    transform.translation = Eigen::Vector3d(node.translation.data()).cast<float>();
  }
  if (node.rotation.size() == 4) {
    transform.rotation = Eigen::Quaterniond(node.rotation.data()).cast<float>();
  }
  if (node.scale.size() == 3) transform.scale = Eigen::Vector3d(node.scale.data()).cast<float>();
  transform.rotation.normalize();
  return transform;
}

}  // namespace

Result<GltfNodes> read_gltf_nodes(const tinygltf::Model& model) {
  const std::size_t count = model.nodes.size();
  std::vector<std::optional<std::size_t>> parents(count);
  for (std::size_t node = 0; node < count; ++node) {
    for (const int child : model.nodes[node].children) {
      if (gltf_item(model.nodes, child) == nullptr || parents[static_cast<std::size_t>(child)]) {
        return gltf_damage("node {} does not exist or has two parents", child);
      }
      parents[static_cast<std::size_t>(child)] = node;
    }
  }
  const tinygltf::Scene* scene = gltf_item(model.scenes, std::max(model.defaultScene, 0));
  GltfNodes nodes = {{}, std::vector<std::size_t>(count), std::vector(count, scene == nullptr)};
  for (const int root : scene != nullptr ? scene->nodes : std::vector<int>()) {
    if (gltf_item(model.nodes, root) == nullptr) return gltf_damage("node {} does not exist", root);
    nodes.is_in_scene[static_cast<std::size_t>(root)] = true;
  }

  std::vector<std::size_t> order;
  for (std::size_t node = 0; node < count; ++node) {
    if (!parents[node]) order.push_back(node);
  }
  for (std::size_t j = 0; j < order.size(); ++j) {
    const std::size_t index = order[j];
    const tinygltf::Node& node = model.nodes[index];
    Joint joint = {node.name.empty() ? fmt::format("node{}", index) : node.name, std::nullopt,
                   transform_of_node(node)};
    if (const std::optional<std::size_t> parent = parents[index]) {
      joint.parent = nodes.joint_of_node[*parent];
      if (nodes.is_in_scene[*parent]) nodes.is_in_scene[index] = true;
    }
    nodes.joint_of_node[index] = j;
    nodes.joints.push_back(std::move(joint));
    order.insert(order.end(), node.children.begin(), node.children.end());
  }
  if (order.size() < count) return gltf_damage("a node is its own ancestor");
  return nodes;
}

Result<std::vector<JointBinding>> read_gltf_skin(const GltfDocument& document,
                                                 const GltfNodes& nodes, int index) {
  const tinygltf::Skin* skin = gltf_item(document.model.skins, index);
  if (skin == nullptr) return gltf_damage("skin {} does not exist", index);
  const Result<GltfValues> matrices =
      skin->inverseBindMatrices < 0
          ? GltfValues()
          : read_gltf_accessor(document, skin->inverseBindMatrices, 16, 16);
  if (!matrices) return matrices.error();
  std::vector<JointBinding> bindings;
  for (const int node : skin->joints) {
    const std::size_t* joint = gltf_item(nodes.joint_of_node, node);
    const Eigen::Index column = std::ssize(bindings);
    if (joint == nullptr || (matrices->size() > 0 && column >= matrices->cols())) {
      return gltf_damage("joint {} of skin {} has no node or no matrix", column, index);
    }
    Eigen::Affine3f matrix = Eigen::Affine3f::Identity();
    if (matrices->size() > 0) {
      matrix.affine() = Eigen::Matrix4d(matrices->col(column).data()).topRows<3>().cast<float>();
    }
    bindings.push_back({*joint, matrix});
  }
  return bindings;
}

}  // namespace telemesh
