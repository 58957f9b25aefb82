#include "telemesh/io/mesh_reader.h"

#include <assimp/postprocess.h>
#include <assimp/scene.h>

#include <algorithm>
#include <assimp/Importer.hpp>
#include <map>

#include "telemesh/core/input_error.h"
#include "telemesh/core/text.h"
#include "telemesh/geometry/srgb.h"
#include "telemesh/io/files.h"
#include "telemesh/io/glb_writer.h"
#include "telemesh/io/ply_check.h"
#include "telemesh/media/image_codecs.h"

namespace telemesh {

struct MeshFile::Scene {
  std::filesystem::path path;
  bool has_linear_colors = false;
  Assimp::Importer importer;
  const aiScene* scene = nullptr;
  /// Empty unless the file holds frames.
  std::vector<const aiNode*> frames;

  [[nodiscard]] Rgb to_color(const aiColor4D& color) const {
    const Eigen::Vector3f value(color.r, color.g, color.b);
    if (!value.allFinite()) return {};
    return has_linear_colors ? srgb_from_linear(value) : to_rgb(255 * value);
  }

  [[nodiscard]] ColorImage read_texture(std::string name) const {
    const aiTexture* embedded = scene->GetEmbeddedTexture(name.c_str());
    if (embedded != nullptr && embedded->mHeight == 0) {
      return value_or_throw(
          decode_color({reinterpret_cast<const char*>(embedded->pcData), embedded->mWidth}),
          path.string() + ", texture " + name);
    }
    std::ranges::replace(name, '\\', '/');
    std::filesystem::path file = path.parent_path() / name;
    if (!std::filesystem::is_regular_file(file)) file = path.parent_path() / file.filename();
    if (!std::filesystem::is_regular_file(file)) {
      throw InputError("{}: its texture {} is missing.", path.string(), name);
    }
    return value_or_throw(decode_color(read_file(file)), file.string());
  }

  /// Nothing for a material that only says "grey", as the stand-ins of most readers do.
  std::optional<Material> read_material(const aiMesh& part,
                                        std::vector<std::string>& warnings) const {
    const aiMaterial& source = *scene->mMaterials[part.mMaterialIndex];
    Material material;
    material.name = source.GetName().C_Str();
    aiString name;
    if (part.HasTextureCoords(0) &&
        source.GetTexture(aiTextureType_DIFFUSE, 0, &name) == AI_SUCCESS) {
      try {
        material.texture = std::make_shared<ColorImage>(read_texture(name.C_Str()));
      } catch (const InputError& error) {
        warnings.emplace_back(error.what());
      }
    }
    aiColor4D color(1);
    source.Get(AI_MATKEY_COLOR_DIFFUSE, color);
    // Only glTF defines the colour as a factor of the texture.
    if (has_linear_colors || !material.texture) material.color = to_color(color);
    const auto [darkest, brightest] = std::ranges::minmax(material.color);
    if (!material.texture && brightest - darkest < 16) return std::nullopt;
    return material;
  }

  Mesh read_part(const aiMesh& part, const aiMatrix4x4& world_from_part,
                 std::vector<std::string>& warnings) const {
    Mesh mesh;
    for (unsigned v = 0; v < part.mNumVertices; ++v) {
      const aiVector3D position = world_from_part * part.mVertices[v];
      if (!mesh.positions.emplace_back(position.x, position.y, position.z).allFinite()) {
        throw InputError("{} has a coordinate that is not a finite number.", path.string());
      }
      if (part.HasVertexColors(0)) mesh.colors.push_back(to_color(part.mColors[0][v]));
    }
    const bool mirrors = world_from_part.Determinant() < 0;
    for (const aiFace& face : std::span(part.mFaces, part.mNumFaces)) {
      if (face.mNumIndices != 3) continue;
      const Triangle triangle = {face.mIndices[0], face.mIndices[mirrors ? 2 : 1],
                                 face.mIndices[mirrors ? 1 : 2]};
      mesh.triangles.push_back(triangle);
      if (!part.HasTextureCoords(0)) continue;
      const auto uv = [&](int corner) {
        const aiVector3D& stored = part.mTextureCoords[0][triangle[corner]];
        const Eigen::Vector2f value(stored.x, 1 - stored.y);
        return value.allFinite() ? value : Eigen::Vector2f::Zero();
      };
      mesh.uvs.push_back({uv(0), uv(1), uv(2)});
    }
    if (auto material = read_material(part, warnings)) mesh.materials = {*std::move(material)};
    return mesh;
  }

  void gather(const aiNode& node, const aiMatrix4x4& world_from_node, Mesh& mesh,
              std::vector<std::string>& warnings) const {
    for (const unsigned part : std::span(node.mMeshes, node.mNumMeshes)) {
      append(read_part(*scene->mMeshes[part], world_from_node, warnings), mesh);
    }
    for (const aiNode* child : std::span(node.mChildren, node.mNumChildren)) {
      gather(*child, world_from_node * child->mTransformation, mesh, warnings);
    }
  }
};

MeshFile::MeshFile(const std::filesystem::path& path) : scene_(std::make_unique<Scene>()) {
  if (!std::filesystem::exists(path)) throw InputError("{} does not exist.", path.string());
  const std::string extension = extension_of(path);
  if (!std::filesystem::is_regular_file(path) ||
      !scene_->importer.IsExtensionSupported(extension)) {
    throw InputError("{} is not a kind of mesh file that telemesh reads. Use PLY, OBJ or GLB.",
                     path.string());
  }
  if (extension == ".ply") check_ply_is_whole(path);
  scene_->path = path;
  scene_->has_linear_colors = extension == ".glb" || extension == ".gltf";
  scene_->scene = scene_->importer.ReadFile(
      path.string(), aiProcess_ValidateDataStructure | aiProcess_Triangulate);
  if (scene_->scene == nullptr || scene_->scene->mRootNode == nullptr) {
    throw InputError("{} is cut off, damaged or not a mesh: {}", path.string(),
                     scene_->importer.GetErrorString());
  }

  const aiNode* root = scene_->scene->mRootNode;
  std::vector<const aiNode*> nodes(root->mChildren, root->mChildren + root->mNumChildren);
  if (nodes.empty()) nodes = {root};
  std::map<int, const aiNode*> frames;
  for (const aiNode* node : nodes) {
    const std::string_view name = node->mName.C_Str();
    if (!name.starts_with(kGlbFramePrefix)) continue;
    if (const auto number = parse_integer(name.substr(kGlbFramePrefix.size()))) {
      frames[static_cast<int>(*number)] = node;
    }
  }
  if (frames.size() != nodes.size()) frames.clear();
  for (const auto& [number, node] : frames) {
    numbers_.push_back(number);
    scene_->frames.push_back(node);
  }
  if (numbers_.empty()) numbers_ = {0};
}

MeshFile::~MeshFile() = default;

Mesh MeshFile::read(std::size_t index, std::vector<std::string>& warnings) const {
  Mesh mesh;
  if (scene_->frames.size() > 1) {
    // A frame's own transform only hides it.
    scene_->gather(*scene_->frames.at(index), aiMatrix4x4(), mesh, warnings);
  } else {
    const aiNode& root = *scene_->scene->mRootNode;
    scene_->gather(root, root.mTransformation, mesh, warnings);
  }
  if (mesh.triangles.empty()) {
    throw InputError("{} has no triangles. Is it a point cloud, or cut off?",
                     scene_->path.string());
  }
  weld_vertices(mesh);
  return mesh;
}

Mesh read_mesh(const std::filesystem::path& path) {
  std::vector<std::string> warnings;
  return MeshFile(path).read(0, warnings);
}

}  // namespace telemesh
