#include "telemesh/formats/gltf_writer.h"

#include <algorithm>
#include <bit>
#include <map>
#include <nlohmann/json.hpp>
#include <numeric>

#include "telemesh/formats/gltf_accessor.h"
#include "telemesh/formats/gltf_container.h"
#include "telemesh/formats/gltf_keys.h"
#include "telemesh/formats/gltf_nodes.h"
#include "telemesh/geometry/srgb.h"

namespace telemesh {
namespace {

using GlbJson = nlohmann::json;
using JointSlots = std::array<std::uint16_t, 4>;
using WeightSlots = std::array<float, 4>;

constexpr const char* kMeshoptName = "EXT_meshopt_compression";

template <typename Vector>
GlbJson json_list(const Vector& values) {
  return std::vector<float>(values.begin(), values.end());
}

/// A document, and the one buffer that its views are in.
class GlbBuilder {
 public:
  explicit GlbBuilder(GlbJson document) : json(std::move(document)) {}

  /// Returns the item's index in the list.
  std::size_t add(const char* list, GlbJson item) {
    if (!json[list].is_array()) json[list] = GlbJson::array();
    json[list].push_back(std::move(item));
    return json[list].size() - 1;
  }

  /// Points `view` at a copy of the bytes.
  void store(std::string_view bytes, GlbJson& view) {
    view.update({{"buffer", 0}, {"byteOffset", binary_.size()}, {"byteLength", bytes.size()}});
    binary_ += bytes;
    binary_.append(-binary_.size() % 4, '\0');
  }

  /// The view itself then lies in a second buffer, which has a size and no bytes.
  void store_compressed(std::string_view bytes, std::size_t full_size, GlbJson& view) {
    store(bytes, view["extensions"][kMeshoptName]);
    view.update({{"buffer", 1}, {"byteOffset", decompressed_size_}, {"byteLength", full_size}});
    decompressed_size_ += (full_size + 3) / 4 * 4;
  }

  std::size_t add_view(std::string_view bytes, int target = 0) {
    GlbJson view = GlbJson::object();
    if (target != 0) view["target"] = target;
    store(bytes, view);
    return add("bufferViews", std::move(view));
  }

  template <typename Value>
  std::size_t add_accessor(const std::vector<Value>& values, const char* type, int target = 0,
                           int component = TINYGLTF_COMPONENT_TYPE_FLOAT) {
    const std::size_t view = add_view(
        {reinterpret_cast<const char*>(values.data()), values.size() * sizeof(Value)}, target);
    return add("accessors", {{"bufferView", view},
                             {"componentType", component},
                             {"count", values.size()},
                             {"type", type}});
  }

  void add_skin_set(std::size_t set, const std::vector<JointSlots>& joints,
                    const std::vector<WeightSlots>& weights, GlbJson& attributes) {
    attributes[fmt::format("JOINTS_{}", set)] = add_accessor(
        joints, "VEC4", TINYGLTF_TARGET_ARRAY_BUFFER, TINYGLTF_COMPONENT_TYPE_UNSIGNED_SHORT);
    attributes[fmt::format("WEIGHTS_{}", set)] =
        add_accessor(weights, "VEC4", TINYGLTF_TARGET_ARRAY_BUFFER);
  }

  /// An animated node may not have a matrix.
  void place_node(std::size_t index, const Transform& rest) {
    GlbJson& node = json["nodes"][index];
    node.erase("matrix");
    node["translation"] = json_list(rest.translation);
    if (!rest.rotation.vec().isZero(0)) node["rotation"] = json_list(rest.rotation.coeffs());
    if (!rest.scale.isOnes(0)) node["scale"] = json_list(rest.scale);
  }

  /// Adds to the animation that finish() puts first. What stays at rest is left out.
  void animate(std::size_t node, const JointTrack& track, const Transform& rest, bool is_forced) {
    const std::size_t before = channels_.size();
    const auto stays = [](const auto& keys, const auto& value) {
      return std::ranges::all_of(keys.values, [&](const auto& key) { return key == value; });
    };
    if (!stays(track.translation, rest.translation) ||
        (is_forced && !track.translation.values.empty()))
      add_channel(node, "translation", "VEC3", track.translation);
    if (!stays(track.scale, rest.scale)) add_channel(node, "scale", "VEC3", track.scale);
    if (!stays(track.rotation, rest.rotation))
      add_channel(node, "rotation", "VEC4", with_steady_signs(track.rotation));
    if (channels_.size() > before && json["nodes"][node].contains("matrix")) place_node(node, rest);
  }

  Result<std::string> finish(std::string_view animation_name) && {
    if (!channels_.empty()) {
      add("animations",
          {{"name", animation_name}, {"samplers", samplers_}, {"channels", channels_}});
      auto& animations = json["animations"].get_ref<GlbJson::array_t&>();
      std::rotate(animations.begin(), animations.end() - 1, animations.end());
    }
    json["buffers"] = GlbJson::array({GlbJson{{"byteLength", binary_.size()}}});
    declare_compression();
    std::string text = json.dump(-1, ' ', false, GlbJson::error_handler_t::replace);
    text.append(-text.size() % 4, ' ');
    const std::uint64_t total = std::uint64_t{28} + text.size() + binary_.size();
    if (total > 0xFFFFFFFF)
      return Error{"it would pass 4 GiB, the limit of GLB. Use fewer frames."};
    const auto word = [](std::uint64_t value) {
      const auto bytes = std::bit_cast<std::array<char, 4>>(static_cast<std::uint32_t>(value));
      return std::string(bytes.begin(), bytes.end());
    };
    return "glTF" + word(2) + word(total) + word(text.size()) + "JSON" + text +
           word(binary_.size()) + std::string("BIN\0", 4) + binary_;
  }

  GlbJson json;

 private:
  void declare_compression() {
    if (decompressed_size_ > 0) {
      json["buffers"][1]["byteLength"] = decompressed_size_;
      json["buffers"][1]["extensions"][kMeshoptName]["fallback"] = true;
      return;
    }
    for (const char* key : {"extensionsUsed", "extensionsRequired"}) {
      if (json[key].is_array()) std::erase(json[key].get_ref<GlbJson::array_t&>(), kMeshoptName);
      if (json[key].empty()) json.erase(key);
    }
  }

  template <typename Value>
  void add_channel(std::size_t node, const char* path, const char* type, const Keys<Value>& keys) {
    const std::vector<float> times_s = gltf_key_times(keys.times_s);
    const auto [input, is_new] = inputs_.try_emplace(times_s);
    if (is_new) {
      input->second = add_accessor(times_s, "SCALAR");
      json["accessors"].back()["min"] = GlbJson::array({times_s.front()});
      json["accessors"].back()["max"] = GlbJson::array({times_s.back()});
    }
    channels_.push_back(
        {{"sampler", samplers_.size()}, {"target", {{"node", node}, {"path", path}}}});
    samplers_.push_back(
        {{"input", input->second},
         {"output", add_accessor(keys.values, type)},
         {"interpolation", keys.interpolation == Interpolation::kStep ? "STEP" : "LINEAR"}});
  }

  std::string binary_;
  std::size_t decompressed_size_ = 0;
  GlbJson samplers_ = GlbJson::array();
  GlbJson channels_ = GlbJson::array();
  std::map<std::vector<float>, std::size_t> inputs_;
};

std::size_t add_figure_mesh(const NamedFigure& figure, GlbBuilder& glb) {
  const Mesh& mesh = figure.character.mesh;
  constexpr int kVertices = TINYGLTF_TARGET_ARRAY_BUFFER;
  GlbJson attributes = {{"POSITION", glb.add_accessor(mesh.positions, "VEC3", kVertices)}};
  const Eigen::AlignedBox3f box = bounding_box(mesh.positions);
  glb.json["accessors"].back().update(
      {{"min", json_list(box.min())}, {"max", json_list(box.max())}});
  attributes["NORMAL"] = glb.add_accessor(vertex_normals(mesh), "VEC3", kVertices);
  std::vector<Eigen::Vector3f> colors;
  std::vector<JointSlots> joints;
  std::vector<WeightSlots> weights;
  for (std::size_t v = 0; v < mesh.positions.size(); ++v) {
    colors.push_back(linear_from_srgb(mesh.colors[v]));
    joints.push_back(figure.character.weights[v].joints);
    weights.push_back(figure.character.weights[v].weights);
  }
  attributes["COLOR_0"] = glb.add_accessor(colors, "VEC3", kVertices);
  glb.add_skin_set(0, joints, weights, attributes);
  std::vector<std::uint32_t> corners;
  for (const Triangle& triangle : mesh.triangles)
    corners.insert(corners.end(), triangle.begin(), triangle.end());
  const GlbJson primitive = {
      {"attributes", attributes},
      {"material", 0},
      {"indices", glb.add_accessor(corners, "SCALAR", TINYGLTF_TARGET_ELEMENT_ARRAY_BUFFER,
                                   TINYGLTF_COMPONENT_TYPE_UNSIGNED_INT)}};
  return glb.add("meshes", {{"name", figure.name}, {"primitives", GlbJson::array({primitive})}});
}

void add_figure(const NamedFigure& figure, GlbBuilder& glb) {
  const Character& character = figure.character;
  const std::size_t group = glb.add("nodes", {{"name", figure.name}});
  std::vector<std::size_t> nodes;
  std::vector<Eigen::Matrix4f> matrices;
  for (const Joint& joint : character.skeleton.joints()) {
    matrices.push_back(character.joint_from_mesh[nodes.size()].matrix());
    nodes.push_back(glb.add("nodes", {{"name", joint.name}}));
    glb.place_node(nodes.back(), joint.rest);
    glb.json["nodes"][joint.parent ? nodes[*joint.parent] : group]["children"].push_back(
        nodes.back());
  }
  const std::size_t skin =
      glb.add("skins", {{"name", figure.name},
                        {"joints", nodes},
                        {"inverseBindMatrices", glb.add_accessor(matrices, "MAT4")}});
  const std::size_t mesh = add_figure_mesh(figure, glb);
  const std::size_t body =
      glb.add("nodes", {{"name", figure.name + "_mesh"}, {"mesh", mesh}, {"skin", skin}});
  for (const std::size_t root : {group, body}) glb.json["scenes"][0]["nodes"].push_back(root);
  if (character.clips.empty()) return;
  for (const JointTrack& track : character.clips[0].tracks) {
    glb.animate(nodes[track.joint], track, character.skeleton.joints()[track.joint].rest,
                track.joint == 0);
  }
}

/// Gives the builder every view. One that is compressed in a GLB's own buffer stays so, unless the
/// file did not require the extension.
void copy_views(const GltfDocument& document, std::string_view binary, GlbBuilder& glb) {
  const bool is_required = std::ranges::count(document.model.extensionsRequired, kMeshoptName) > 0;
  const bool has_own_buffer =
      !binary.empty() && glb.json["buffers"].is_array() && !glb.json["buffers"][0].contains("uri");
  for (std::size_t v = 0; v < document.views.size(); ++v) {
    GlbJson& view = glb.json["bufferViews"][v];
    const tinygltf::ExtensionMap& extensions = document.model.bufferViews[v].extensions;
    if (const auto packed = extensions.find(kMeshoptName); packed != extensions.end()) {
      const auto number = [&](const char* key) {
        return static_cast<std::size_t>(gltf_index(gltf_member(packed->second, key), 0));
      };
      if (is_required && has_own_buffer && number("buffer") == 0) {
        glb.store_compressed(binary.substr(number("byteOffset"), number("byteLength")),
                             document.views[v].size(), view);
        continue;
      }
      view["extensions"].erase(kMeshoptName);
      if (view["extensions"].empty()) view.erase("extensions");
    }
    glb.store(document.views[v], view);
  }
}

Status embed_images(const GltfDocument& document, GltfFileLoader load, GlbBuilder& glb) {
  for (std::size_t i = 0; i < document.images.size(); ++i) {
    if (document.images[i].uri.empty() || !glb.json["images"].is_array()) continue;
    const Result<std::string> bytes = load_gltf_uri(document.images[i].uri, load);
    if (!bytes) return bytes.error();
    const std::size_t view = glb.add_view(*bytes);
    GlbJson& image = glb.json["images"][i];
    image.erase("uri");
    image["bufferView"] = view;
    if (bytes->starts_with("\x89PNG")) image["mimeType"] = "image/png";
    if (bytes->starts_with("\xFF\xD8")) image["mimeType"] = "image/jpeg";
    if (bytes->starts_with("RIFF")) image["mimeType"] = "image/webp";
    if (bytes->starts_with("\xABKTX")) image["mimeType"] = "image/ktx2";
  }
  return {};
}

/// Leaves one vertex's weights positive, summing to 1, and on each joint once. Returns whether they
/// were not so.
bool mend_vertex(const std::vector<bool>& is_in_body, Eigen::Ref<Eigen::VectorXd> joints,
                 Eigen::Ref<Eigen::VectorXd> weights) {
  constexpr double kRounding = 2e-7;
  const Eigen::VectorXd given = weights;
  weights = weights.cwiseMax(0);
  Eigen::VectorXd kept = weights;
  for (Eigen::Index slot = 0; slot < joints.size(); ++slot) {
    const auto joint = static_cast<std::size_t>(joints[slot]);
    if (joint >= is_in_body.size()) weights[slot] = 0;
    if (joint >= is_in_body.size() || !is_in_body[joint]) kept[slot] = 0;
  }
  if (kept.sum() > 0) weights = kept;
  for (Eigen::Index slot = 0; slot < joints.size(); ++slot) {
    for (Eigen::Index earlier = 0; earlier < slot; ++earlier) {
      if (joints[earlier] == joints[slot] && weights[earlier] > 0)
        weights[earlier] += std::exchange(weights[slot], 0);
    }
  }
  if (weights.sum() == 0) weights[0] = 1;
  const bool was_wrong = weights != given || std::abs(weights.sum() - 1) > kRounding;
  weights /= weights.sum();
  joints = (weights.array() > 0).select(joints, 0);
  return was_wrong;
}

/// Gives the primitive new weights if any of its own is wrong.
void mend_weights(const GltfDocument& document, const tinygltf::Primitive& primitive,
                  const std::vector<bool>& is_in_body, GlbJson& attributes, GlbBuilder& glb) {
  GltfValues joints;
  GltfValues weights;
  for (std::size_t set = 0;; ++set) {
    const auto read = [&](std::string_view kind) {
      const auto found = primitive.attributes.find(fmt::format("{}_{}", kind, set));
      return read_gltf_accessor(document, found == primitive.attributes.end() ? -1 : found->second,
                                4, 4);
    };
    const Result<GltfValues> more_joints = read("JOINTS");
    const Result<GltfValues> more_weights = read("WEIGHTS");
    if (!more_joints || !more_weights) break;
    const Eigen::Index count = set == 0 ? more_joints->cols() : joints.cols();
    if (more_joints->cols() != count || more_weights->cols() != count ||
        more_joints->minCoeff() < 0)
      return;
    joints.conservativeResize(joints.rows() + 4, count);
    weights.conservativeResize(weights.rows() + 4, count);
    joints.bottomRows(4) = *more_joints;
    weights.bottomRows(4) = *more_weights;
  }
  bool is_changed = false;
  for (Eigen::Index v = 0; v < joints.cols(); ++v)
    is_changed = mend_vertex(is_in_body, joints.col(v), weights.col(v)) || is_changed;
  for (Eigen::Index row = 0; row < joints.rows() && is_changed; row += 4) {
    std::vector<JointSlots> new_joints(static_cast<std::size_t>(joints.cols()));
    std::vector<WeightSlots> new_weights(new_joints.size());
    for (std::size_t v = 0; v < new_joints.size(); ++v) {
      for (std::size_t slot = 0; slot < 4; ++slot) {
        const Eigen::Index at = row + static_cast<Eigen::Index>(slot);
        new_joints[v][slot] = static_cast<std::uint16_t>(joints(at, static_cast<Eigen::Index>(v)));
        new_weights[v][slot] = static_cast<float>(weights(at, static_cast<Eigen::Index>(v)));
      }
    }
    glb.add_skin_set(static_cast<std::size_t>(row / 4), new_joints, new_weights, attributes);
  }
}

void mend_skins(const GltfDocument& document, const GltfNodes& nodes, const Skeleton& skeleton,
                std::optional<std::size_t> carrier, GlbBuilder& glb) {
  std::vector<bool> is_mended(document.model.meshes.size());
  for (const tinygltf::Node& node : document.model.nodes) {
    const tinygltf::Skin* skin = gltf_item(document.model.skins, node.skin);
    const tinygltf::Mesh* mesh = gltf_item(document.model.meshes, node.mesh);
    const auto m = static_cast<std::size_t>(node.mesh);
    if (skin == nullptr || mesh == nullptr || is_mended[m]) continue;
    is_mended[m] = true;
    std::vector<bool> is_in_body;
    for (const int bone : skin->joints) {
      const std::size_t* joint = gltf_item(nodes.joint_of_node, bone);
      is_in_body.push_back(joint != nullptr && (!carrier || skeleton.is_under(*joint, *carrier)));
    }
    // tinygltf passes over a primitive that it cannot read, and the numbers then disagree.
    const GlbJson& listed = glb.json["meshes"][m]["primitives"];
    if (!listed.is_array() || listed.size() != mesh->primitives.size()) continue;
    for (std::size_t p = 0; p < mesh->primitives.size(); ++p) {
      mend_weights(document, mesh->primitives[p], is_in_body,
                   glb.json["meshes"][m]["primitives"][p]["attributes"], glb);
    }
  }
}

}  // namespace

Result<std::string> encode_figures(std::span<const NamedFigure> figures,
                                   std::string_view animation_name) {
  GlbBuilder glb({{"asset", {{"version", "2.0"}, {"generator", "telemesh"}}}, {"scene", 0}});
  glb.add("scenes", GlbJson::object());
  glb.add("materials",
          {{"name", "mannequin"},
           {"pbrMetallicRoughness", {{"metallicFactor", 0}, {"roughnessFactor", 0.7}}}});
  for (const NamedFigure& figure : figures) add_figure(figure, glb);
  return std::move(glb).finish(animation_name);
}

Result<std::string> add_gltf_animation(std::string_view bytes, GltfFileLoader load,
                                       const Clip& clip, const std::optional<Humanoid>& body) {
  GltfDocument document;
  if (auto error = parse_gltf(bytes, load, document)) return *error;
  const Result<GltfNodes> nodes = read_gltf_nodes(document.model);
  if (!nodes) return nodes.error();
  const Result<Skeleton> skeleton = Skeleton::create(nodes->joints);
  if (!skeleton) return skeleton.error();
  std::optional<std::size_t> carrier;
  if (body && body->hips < skeleton->size()) carrier = carrying_joint(*skeleton, *body);

  const GltfChunks chunks = *split_gltf(bytes);
  GlbBuilder glb(GlbJson::parse(chunks.json, nullptr, false));
  copy_views(document, chunks.binary, glb);
  if (const Status status = embed_images(document, load, glb); !status) return status.error();
  mend_skins(document, *nodes, *skeleton, carrier, glb);
  for (const JointTrack& track : clip.tracks) {
    const auto node = std::ranges::find(nodes->joint_of_node, track.joint);
    if (node == nodes->joint_of_node.end()) continue;
    glb.animate(static_cast<std::size_t>(node - nodes->joint_of_node.begin()), track,
                nodes->joints[track.joint].rest, carrier == track.joint);
  }
  return std::move(glb).finish(clip.name);
}

}  // namespace telemesh
