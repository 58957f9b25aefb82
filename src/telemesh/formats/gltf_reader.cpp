#include "telemesh/formats/gltf_reader.h"

#include <algorithm>
#include <utility>

#include "telemesh/formats/gltf_accessor.h"
#include "telemesh/formats/gltf_animation.h"
#include "telemesh/formats/gltf_container.h"
#include "telemesh/formats/gltf_nodes.h"
#include "telemesh/formats/gltf_primitive.h"

namespace telemesh {
namespace {

/// Materials are numbered in 16 bits.
constexpr std::size_t kMostGltfItems = 0xFFFF;
/// Nodes can repeat one mesh, so the file's size does not limit this.
constexpr std::size_t kMostGltfTriangles = 20'000'000;

/// By the accessors' counts, before any of them is read.
double declared_triangles(const tinygltf::Model& model, const GltfNodes& nodes) {
  std::vector<double> of_mesh;
  for (const tinygltf::Mesh& mesh : model.meshes) {
    double& sum = of_mesh.emplace_back(0);
    for (const tinygltf::Primitive& primitive : mesh.primitives) {
      const auto positions = primitive.attributes.find("POSITION");
      if (positions == primitive.attributes.end() || primitive.mode < TINYGLTF_MODE_TRIANGLES)
        continue;
      const tinygltf::Accessor* corners = gltf_item(
          model.accessors, primitive.indices >= 0 ? primitive.indices : positions->second);
      if (corners == nullptr) continue;
      sum +=
          static_cast<double>(corners->count) / (primitive.mode == TINYGLTF_MODE_TRIANGLES ? 3 : 1);
    }
  }
  double triangles = 0;
  for (std::size_t node = 0; node < model.nodes.size(); ++node) {
    const double* own = gltf_item(of_mesh, model.nodes[node].mesh);
    if (own != nullptr && nodes.is_in_scene[node]) triangles += *own;
  }
  return triangles;
}

/// Gathers the meshes of a scene into one character.
class CharacterAssembly {
 public:
  CharacterAssembly(const GltfDocument& document, GltfNodes nodes,
                    const std::vector<GltfMaterial>& materials)
      : document_(&document),
        nodes_(std::move(nodes)),
        materials_(&materials),
        rig_(nodes_.joints) {}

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
    Result<ModelRig> rig = std::move(rig_).finish(*std::move(clips));
    if (!rig) return gltf_damage("{}", rig.error().message);
    character_.clips = std::move(rig->clips);
    character_.skeleton = std::move(rig->skeleton);
    character_.joint_from_mesh = std::move(rig->joint_from_mesh);
    character_.mesh.triangle_materials = std::move(triangle_materials_);
    for (const GltfMaterial& one : *materials_) character_.mesh.materials.push_back(one.material);
    if (const auto fault = find_fault(character_)) return gltf_damage("{}", fault->message);
    return std::move(character_);
  }

 private:
  std::optional<Error> bind(std::size_t node, GltfPrimitive& primitive) {
    const int skin = document_->model.nodes[node].skin;
    const std::size_t own_joint = nodes_.joint_of_node[node];
    Result<std::vector<JointBinding>> bindings = std::vector<JointBinding>{{own_joint}};
    if (skin < 0 || primitive.weights.empty()) {
      primitive.weights.assign(primitive.mesh.positions.size(), {{0}, {1}});
      if (is_mirrored(own_joint)) turn_inside_out(primitive.mesh);
    } else {
      bindings = read_gltf_skin(*document_, nodes_, skin);
      has_skin_ = has_skin_ || !primitive.mesh.triangles.empty();
    }
    if (!bindings) return bindings.error();
    if (const Status status = rig_.bind(*bindings, primitive.weights); !status)
      return status.error();
    character_.weights.insert(character_.weights.end(), primitive.weights.begin(),
                              primitive.weights.end());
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
  RigBuilder rig_;
  Character character_;
  std::vector<std::uint16_t> triangle_materials_;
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
  if (const double count = declared_triangles(document.model, *nodes); count > kMostGltfTriangles) {
    return Error{fmt::format(
        "the character has too many triangles: {:.0f}, where it may have {}. Export a simpler one.",
        count, kMostGltfTriangles)};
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
