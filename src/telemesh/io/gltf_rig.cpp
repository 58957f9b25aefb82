#include "telemesh/formats/gltf_keys.h"
#include "telemesh/io/gltf_output.h"

namespace telemesh {

namespace {

void add_gltf_clip(const Clip& clip, int first_node, GltfOutput& gltf) {
  GltfJson samplers = GltfJson::array();
  GltfJson channels = GltfJson::array();
  for (const JointTrack& track : clip.tracks) {
    const auto add_channel = [&](const char* path, const char* type, const auto& keys) {
      if (keys.values.empty()) return;
      channels.push_back({{"sampler", samplers.size()},
                          {"target", {{"node", first_node + track.joint}, {"path", path}}}});
      const int input = gltf.add_times(gltf_key_times(keys.times_s));
      samplers.push_back(
          {{"input", input},
           {"output", gltf.add_floats(keys.values, type)},
           {"interpolation", keys.interpolation == Interpolation::kStep ? "STEP" : "LINEAR"}});
    };
    add_channel("translation", "VEC3", track.translation);
    add_channel("rotation", "VEC4", with_steady_signs(track.rotation));
    add_channel("scale", "VEC3", track.scale);
  }
  if (channels.empty()) return;
  gltf.list("animations")
      .add({{"name", clip.name}, {"samplers", samplers}, {"channels", channels}});
}

}  // namespace

int add_gltf_rig(const ModelRig& rig, GltfOutput& gltf) {
  const std::span<const Joint> joints = rig.skeleton.joints();
  const int first_node = gltf.list("nodes").count;
  std::vector<int> nodes;
  std::vector<int> roots;
  std::vector<std::vector<int>> children(joints.size());
  std::vector<Eigen::Matrix4f> matrices;
  for (std::size_t j = 0; j < joints.size(); ++j) {
    nodes.push_back(first_node + static_cast<int>(j));
    (joints[j].parent ? children[*joints[j].parent] : roots).push_back(nodes.back());
    matrices.push_back(rig.joint_from_mesh[j].matrix());
    matrices.back().row(3) = Eigen::Vector4f::UnitW();
  }
  for (std::size_t j = 0; j < joints.size(); ++j) {
    const Transform& rest = joints[j].rest;
    GltfJson node = {{"name", joints[j].name}, {"translation", gltf_numbers(rest.translation)}};
    if (!rest.rotation.vec().isZero(0))
      node["rotation"] = gltf_numbers(rest.rotation.normalized().coeffs());
    if (!rest.scale.isOnes(0)) node["scale"] = gltf_numbers(rest.scale);
    if (!children[j].empty()) node["children"] = children[j];
    gltf.list("nodes").add(node);
  }
  gltf.list("skins").add(
      {{"joints", nodes}, {"inverseBindMatrices", gltf.add_floats(matrices, "MAT4")}});
  for (const Clip& clip : rig.clips) add_gltf_clip(clip, first_node, gltf);
  return roots.size() == 1 ? roots[0]
                           : gltf.list("nodes").add({{"name", "skeleton"}, {"children", roots}});
}

}  // namespace telemesh
