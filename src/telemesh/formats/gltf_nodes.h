#pragma once

#include "telemesh/animation/rig_builder.h"
#include "telemesh/formats/gltf_document.h"

namespace telemesh {

/// A file's nodes as joints, with parents first.
struct GltfNodes {
  std::vector<Joint> joints;
  std::vector<std::size_t> joint_of_node;
  /// For each node.
  std::vector<bool> is_in_scene;
};

Result<GltfNodes> read_gltf_nodes(const tinygltf::Model& model);

Result<std::vector<JointBinding>> read_gltf_skin(const GltfDocument& document,
                                                 const GltfNodes& nodes, int index);

}  // namespace telemesh
