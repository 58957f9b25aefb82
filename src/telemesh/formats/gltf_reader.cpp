#include "telemesh/formats/gltf_reader.h"

#include <algorithm>
#include <map>
#include <utility>

#include "telemesh/formats/gltf_accessor.h"
#include "telemesh/formats/gltf_animation.h"
#include "telemesh/formats/gltf_container.h"
#include "telemesh/formats/gltf_nodes.h"
#include "telemesh/formats/gltf_primitive.h"

namespace telemesh {
namespace {

/// Joints and materials are numbered in 16 bits.
constexpr std::size_t kMostGltfItems = 0xFFFF;
/// Nodes can repeat one mesh, so the file's size does not limit this.
constexpr std::size_t kMostGltfTriangles = 20'000'000;

/// A joint, and the inverse bind matrix that one skin gives it.
using JointBinding = std::pair<std::size_t, Eigen::Affine3f>;

/// Gathers the meshes of a scene into one character.
class CharacterAssembly {
 public:
  CharacterAssembly(const GltfDocument& document, GltfNodes nodes,
                    const std::vector<GltfMaterial>& materials)
      : document_(&document), nodes_(std::move(nodes)), materials_(&materials) {
    character_.joint_from_mesh.assign(nodes_.joints.size(), Eigen::Affine3f::Identity());
  }

  std::optional<Error> add_mesh_of(std::size_t index) {
    const tinygltf::Node& node = document_->model.nodes[index];
    if (node.mesh < 0 || !nodes_.is_in_scene[index]) return std::nullopt;
    const tinygltf::Mesh* mesh = gltf_item(document_->model.meshes, node.mesh);
    if (mesh == nullptr) return gltf_damage("mesh {} does not exist", node.mesh);
    for (const tinygltf::Primitive& source : mesh->primitives) {
      const int plain = static_cast<int>(materials_->size()) - 1;
      if (source.material >= plain)
        return gltf_damage("material {} does not exist", source.material);
      const auto material =
          static_cast<std::uint16_t>(source.material < 0 ? plain : source.material);
      Result<GltfPrimitive> primitive =
          read_gltf_primitive(*document_, source, (*materials_)[material],
                              node.weights.empty() ? mesh->weights : node.weights);
      if (!primitive) return primitive.error();
      if (auto error = bind(index, *primitive)) return error;
      append(primitive->mesh, character_.mesh);
      triangle_materials_.resize(character_.mesh.triangles.size(), material);
      if (triangle_materials_.size() > kMostGltfTriangles ||
          nodes_.joints.size() > kMostGltfItems) {
        return Error{"the character has too many triangles or joints. Export a simpler one."};
      }
    }
    return std::nullopt;
  }

  Result<Character> finish() && {
    if (!has_skin_) {
      return Error{
          "the character has no skin: no mesh is bound to joints. Rig it, and export it with "
          "skinning turned on."};
    }
    Result<std::vector<Clip>> clips = read_gltf_animations(*document_, nodes_.joint_of_node);
    if (!clips) return clips.error();
    Result<Skeleton> skeleton = Skeleton::create(std::move(nodes_.joints));
    if (!skeleton) return gltf_damage("{}", skeleton.error().message);
    character_.clips = *std::move(clips);
    character_.skeleton = *std::move(skeleton);
    character_.mesh.triangle_materials = std::move(triangle_materials_);
    for (const GltfMaterial& one : *materials_) character_.mesh.materials.push_back(one.material);
    if (const auto fault = find_fault(character_)) return gltf_damage("{}", fault->message);
    return std::move(character_);
  }

 private:
  [[nodiscard]] Result<std::vector<JointBinding>> read_skin(int index) const {
    const tinygltf::Skin* skin = gltf_item(document_->model.skins, index);
    if (skin == nullptr) return gltf_damage("skin {} does not exist", index);
    const Result<GltfValues> matrices =
        skin->inverseBindMatrices < 0
            ? GltfValues()
            : read_gltf_accessor(*document_, skin->inverseBindMatrices, 16, 16);
    if (!matrices) return matrices.error();
    std::vector<JointBinding> bindings;
    for (const int node : skin->joints) {
      const std::size_t* joint = gltf_item(nodes_.joint_of_node, node);
      const Eigen::Index column = std::ssize(bindings);
      if (joint == nullptr || (matrices->size() > 0 && column >= matrices->cols())) {
        return gltf_damage("joint {} of skin {} has no node or no matrix", column, index);
      }
      Eigen::Affine3f matrix = Eigen::Affine3f::Identity();
      if (matrices->size() > 0) {
        matrix.affine() = Eigen::Matrix4d(matrices->col(column).data()).topRows<3>().cast<float>();
      }
      bindings.emplace_back(*joint, matrix);
    }
    return bindings;
  }

  /// A character has one matrix for each joint. Where skins disagree, as quantised ones do, the
  /// joint gets a child in the same place for each further matrix.
  std::uint16_t joint_for(const JointBinding& binding) {
    const auto& [joint, matrix] = binding;
    std::vector<std::size_t>& holders = holders_[joint];
    for (const std::size_t holder : holders) {
      if (character_.joint_from_mesh[holder].matrix() == matrix.matrix()) {
        return static_cast<std::uint16_t>(holder);
      }
    }
    holders.push_back(holders.empty() ? joint : nodes_.joints.size());
    if (holders.size() > 1) {
      nodes_.joints.push_back({nodes_.joints[joint].name + "_skin", joint, {}});
      character_.joint_from_mesh.emplace_back();
    }
    character_.joint_from_mesh[holders.back()] = matrix;
    return static_cast<std::uint16_t>(holders.back());
  }

  std::optional<Error> bind(std::size_t node, GltfPrimitive& primitive) {
    const int skin = document_->model.nodes[node].skin;
    const std::size_t own_joint = nodes_.joint_of_node[node];
    if (skin < 0 || primitive.weights.empty()) {
      character_.weights.insert(character_.weights.end(), primitive.mesh.positions.size(),
                                {{joint_for({own_joint, Eigen::Affine3f::Identity()})}, {1}});
      if (is_mirrored(own_joint)) turn_inside_out(primitive.mesh);
      return std::nullopt;
    }
    const Result<std::vector<JointBinding>> bindings = read_skin(skin);
    if (!bindings) return bindings.error();
    for (SkinWeights weights : primitive.weights) {
      for (std::size_t slot = 0; slot < weights.joints.size(); ++slot) {
        std::uint16_t& joint = weights.joints[slot];
        const bool is_used = weights.weights[slot] > 0;
        if (is_used && joint >= bindings->size()) {
          return gltf_damage("a vertex follows joint {}, which skin {} does not have", joint, skin);
        }
        joint = is_used ? joint_for((*bindings)[joint]) : 0;
      }
      character_.weights.push_back(weights);
    }
    has_skin_ = has_skin_ || !primitive.mesh.triangles.empty();
    return std::nullopt;
  }

  [[nodiscard]] bool is_mirrored(std::size_t joint) const {
    bool mirrored = false;
    for (std::optional<std::size_t> j = joint; j; j = nodes_.joints[*j].parent) {
      mirrored = mirrored != (nodes_.joints[*j].rest.scale.prod() < 0);
    }
    return mirrored;
  }

  static void turn_inside_out(Mesh& mesh) {
    for (Triangle& triangle : mesh.triangles) std::swap(triangle[1], triangle[2]);
    for (TriangleUvs& uvs : mesh.uvs) std::swap(uvs[1], uvs[2]);
  }

  const GltfDocument* document_;
  GltfNodes nodes_;
  const std::vector<GltfMaterial>* materials_;
  Character character_;
  std::vector<std::uint16_t> triangle_materials_;
  /// For each node's joint, the joints that hold its inverse bind matrices.
  std::map<std::size_t, std::vector<std::size_t>> holders_;
  bool has_skin_ = false;
};

Result<std::string> load_gltf_image(const GltfDocument& document, const GltfImageSource& image,
                                    GltfFileLoader load) {
  if (!image.uri.empty()) return load_gltf_uri(image.uri, load);
  const std::string_view* view = gltf_item(document.views, image.view);
  if (view == nullptr) return gltf_damage("buffer view {} does not exist", image.view);
  return std::string(*view);
}

}  // namespace

Result<GltfCharacter> decode_gltf_character(std::string_view bytes, GltfFileLoader load) {
  GltfDocument document;
  if (auto error = parse_gltf(bytes, load, document)) return *error;
  Result<GltfNodes> nodes = read_gltf_nodes(document.model);
  if (!nodes) return nodes.error();
  const Result<std::vector<GltfMaterial>> materials = read_gltf_materials(document);
  if (!materials) return materials.error();
  if (materials->size() > kMostGltfItems) {
    return Error{"the character has too many materials. Export a simpler one."};
  }

  CharacterAssembly assembly(document, *std::move(nodes), *materials);
  for (std::size_t node = 0; node < document.model.nodes.size(); ++node) {
    if (auto error = assembly.add_mesh_of(node)) return *error;
  }
  Result<Character> character = std::move(assembly).finish();
  if (!character) return character.error();

  GltfCharacter result = {*std::move(character), {}, {}};
  result.images.resize(document.images.size(), std::string());
  for (const GltfMaterial& material : *materials) {
    result.surfaces.push_back(material.surface);
    const std::optional<std::size_t> image = material.surface.image;
    if (image && result.images[*image] && result.images[*image]->empty()) {
      result.images[*image] = load_gltf_image(document, document.images[*image], load);
    }
  }
  return result;
}

}  // namespace telemesh
