#include "telemesh/io/assimp_reader.h"

#include <assimp/MemoryIOWrapper.h>
#include <assimp/postprocess.h>
#include <assimp/scene.h>
#include <assimp/IOSystem.hpp>
#include <assimp/Importer.hpp>
#include <deque>

#include "telemesh/animation/model_assembly.h"
#include "telemesh/animation/model_colors.h"
#include "telemesh/animation/model_polygons.h"
#include "telemesh/animation/rig_builder.h"
#include "telemesh/core/input_error.h"
#include "telemesh/core/printable.h"
#include "telemesh/core/text.h"
#include "telemesh/io/assimp_materials.h"
#include "telemesh/io/files.h"
#include "telemesh/io/word_scanner.h"

namespace telemesh {

namespace {

class ConfinedFiles : public Assimp::IOSystem {
 public:
  ConfinedFiles(std::string own_name, const std::string& bytes, const ModelFolder& folder)
      : own_name_(std::move(own_name)), bytes_(&bytes), folder_(&folder) {}

  bool Exists(const char* name) const override {
    return name == own_name_ || folder_->find(name).ok();
  }
  [[nodiscard]] char getOsSeparator() const override { return '/'; }
  void Close(Assimp::IOStream* file) override { delete file; }

  Assimp::IOStream* Open(const char* name, const char* /*mode*/) override {
    const std::string* bytes = bytes_;
    if (name != own_name_) {
      Result<std::string> other = folder_->read(name);
      if (!other) return nullptr;
      bytes = &others_.emplace_back(*std::move(other));
    }
    return new Assimp::MemoryIOStream(reinterpret_cast<const std::uint8_t*>(bytes->data()),
                                      bytes->size());
  }

 private:
  std::string own_name_;
  const std::string* bytes_;
  const ModelFolder* folder_;
  std::deque<std::string> others_;
};

/// Assimp allocates whatever the header of an OFF file asks for.
void check_off_counts(std::string_view text, const std::filesystem::path& path) {
  WordScanner words(text);
  for (int counts = 0; counts < 2 && !trim(words.rest()).empty();) {
    const std::string_view word = words.next();
    if (word.starts_with('#'))
      words =
          WordScanner(words.rest().substr(std::min(words.rest().find('\n'), words.rest().size())));
    const std::optional<double> count = parse_number(word);
    if (count > static_cast<double>(text.size()))
      throw InputError("{} is cut off or damaged: the count {} is larger than the file can hold.",
                       path.string(), *count);
    counts += count ? 1 : 0;
  }
}

Eigen::Vector3f from_assimp(const aiVector3D& v) { return {v.x, v.y, v.z}; }

Eigen::Affine3f from_assimp(const aiMatrix4x4& m) {
  Eigen::Affine3f transform = Eigen::Affine3f::Identity();
  transform.affine() << m.a1, m.a2, m.a3, m.a4, m.b1, m.b2, m.b3, m.b4, m.c1, m.c2, m.c3, m.c4;
  return transform;
}

Eigen::Quaternionf from_assimp(const aiQuaternion& q) {
  return Eigen::Quaternionf(q.w, q.x, q.y, q.z).normalized();
}

template <typename Key, typename Value>
void add_assimp_keys(const Key* first, unsigned count, double ticks_per_s, Keys<Value>& keys) {
  for (const Key& key : std::span(first, count)) {
    keys.times_s.push_back(
        std::max(key.mTime / ticks_per_s, keys.times_s.empty() ? 0 : keys.times_s.back()));
    keys.values.push_back(from_assimp(key.mValue));
  }
}

/// The four joints that move each vertex most.
std::vector<SkinWeights> weights_of_assimp_mesh(const aiMesh& mesh,
                                                const std::vector<std::uint16_t>& joint_of_bone) {
  std::vector<SkinWeights> skin(mesh.mNumVertices);
  for (unsigned b = 0; b < mesh.mNumBones; ++b) {
    for (const aiVertexWeight& share :
         std::span(mesh.mBones[b]->mWeights, mesh.mBones[b]->mNumWeights)) {
      auto& [joints, weights] = skin[share.mVertexId];
      const auto weakest =
          static_cast<std::size_t>(std::ranges::min_element(weights) - weights.begin());
      if (share.mWeight <= weights[weakest]) continue;
      weights[weakest] = share.mWeight;
      joints[weakest] = joint_of_bone[b];
    }
  }
  for (SkinWeights& vertex : skin) {
    SkinWeights sorted = strongest_weights(vertex.weights);
    for (std::size_t slot = 0; slot < 4; ++slot)
      sorted.joints[slot] = sorted.weights[slot] > 0 ? vertex.joints[sorted.joints[slot]] : 0;
    vertex = sorted;
  }
  return skin;
}

class AssimpSceneReader {
 public:
  AssimpSceneReader(const aiScene& scene, ModelSource& source)
      : scene_(&scene), source_(&source), where_(source.path.string()) {}

  Model read() && {
    list_nodes();
    if (std::ranges::any_of(std::span(scene_->mMeshes, scene_->mNumMeshes), &aiMesh::HasBones))
      rig_.emplace(joints_);
    std::vector<Eigen::Affine3d> world_from_node;
    for (std::size_t j = 0; j < nodes_.size(); ++j) {
      Eigen::Affine3d transform = from_assimp(nodes_[j]->mTransformation).cast<double>();
      if (const auto parent = joints_[j].parent) transform = world_from_node[*parent] * transform;
      world_from_node.push_back(transform);
      if (nodes_[j]->mNumMeshes > 0) add_meshes_of(j, transform);
    }
    ok_or_throw(place_parts(std::move(parts_), placements_, model_, source_->warnings), where_);
    if (rig_) model_.rig = value_or_throw(std::move(*rig_).finish(read_clips()), where_);
    return std::move(model_);
  }

 private:
  void list_nodes() {
    std::vector<std::pair<const aiNode*, std::optional<std::size_t>>> open = {
        {scene_->mRootNode, std::nullopt}};
    while (!open.empty()) {
      const auto [node, parent] = open.back();
      open.pop_back();
      for (unsigned c = node->mNumChildren; c-- > 0;)
        open.emplace_back(node->mChildren[c], nodes_.size());
      joint_named_.emplace(node->mName.C_Str(), nodes_.size());
      nodes_.push_back(node);
      joints_.push_back(
          {node->mName.C_Str(), parent, transform_from_matrix(from_assimp(node->mTransformation))});
    }
  }

  void add_meshes_of(std::size_t joint, const Eigen::Affine3d& world_from_node) {
    const std::vector<unsigned> meshes(nodes_[joint]->mMeshes,
                                       nodes_[joint]->mMeshes + nodes_[joint]->mNumMeshes);
    // In a rig each instance follows other joints, so it is a part of its own.
    const auto [known, is_new] = part_of_meshes_.try_emplace(meshes, parts_.size());
    placements_.push_back(rig_ ? PartPlacement{parts_.size()}
                               : PartPlacement{known->second, world_from_node});
    if (!is_new && !rig_) return;
    std::vector<JointBinding> skin;
    std::vector<Model> pieces;
    std::vector<PartPlacement> in_place;
    for (const unsigned index : meshes) {
      const aiMesh& mesh = *scene_->mMeshes[index];
      in_place.push_back({pieces.size()});
      pieces.push_back(read_piece(mesh));
      if (rig_ && !pieces.back().positions.empty())
        pieces.back().weights = read_weights(mesh, joint, skin);
      if (!is_new) repeated_vertices_ += mesh.mNumVertices;
    }
    if (repeated_vertices_ > 10'000'000)
      throw InputError("{}: it has too many instances. Export a part of the scene.", where_);
    Model& part = parts_.emplace_back();
    ok_or_throw(place_parts(std::move(pieces), in_place, part, source_->warnings), where_);
    weld_model(part);
    if (rig_) ok_or_throw(rig_->bind_in_world(std::move(skin), part), where_);
  }

  Model read_piece(const aiMesh& mesh) {
    Model piece;
    if ((mesh.mPrimitiveTypes & aiPrimitiveType_LINE) != 0)
      source_->warn("its lines are left out.");
    if (mesh.mPrimitiveTypes == aiPrimitiveType_LINE) return piece;
    const AssimpMaterial& material = material_at(mesh.mMaterialIndex);
    const aiVector3D* uvs =
        mesh.mTextureCoords[mesh.HasTextureCoords(material.uv_set) ? material.uv_set : 0];
    for (unsigned v = 0; v < mesh.mNumVertices; ++v) {
      piece.positions.push_back(from_assimp(mesh.mVertices[v]));
      if (mesh.HasNormals()) piece.normals.values.push_back(from_assimp(mesh.mNormals[v]));
      if (uvs != nullptr) piece.uvs.values.emplace_back(uvs[v].x, 1 - uvs[v].y);
      if (!mesh.HasVertexColors(0)) continue;
      const aiColor4D& color = mesh.mColors[0][v];
      piece.colors.values.emplace_back(
          Eigen::Vector4f(color.r, color.g, color.b, color.a).cwiseMax(0).cwiseMin(1));
    }
    std::vector<PolygonFan> fans;
    for (const aiFace& face : std::span(mesh.mFaces, mesh.mNumFaces))
      add_polygon({face.mIndices, face.mNumIndices}, piece, fans);
    recut_concave(fans, piece);
    piece.triangle_materials.assign(piece.triangles.size(), material.number);
    return piece;
  }

  const AssimpMaterial& material_at(unsigned index) {
    const auto [known, is_new] = materials_.try_emplace(index);
    if (is_new) known->second = add_assimp_material(*scene_, index, *source_, model_);
    return known->second;
  }

  /// They count in `skin`, which gets the bones that it lacks.
  std::vector<SkinWeights> read_weights(const aiMesh& mesh, std::size_t own_joint,
                                        std::vector<JointBinding>& skin) const {
    const auto place_of = [&](const JointBinding& binding) {
      const auto same = std::ranges::find_if(skin, [&](const JointBinding& other) {
        return other.joint == binding.joint &&
               other.joint_from_mesh.matrix() == binding.joint_from_mesh.matrix();
      });
      const auto place = static_cast<std::uint16_t>(same - skin.begin());
      if (same == skin.end()) skin.push_back(binding);
      return place;
    };
    if (!mesh.HasBones())
      return std::vector<SkinWeights>(mesh.mNumVertices, {{place_of({own_joint})}, {1}});
    std::vector<std::uint16_t> places;
    for (const aiBone* bone : std::span(mesh.mBones, mesh.mNumBones)) {
      const auto joint = joint_named_.find(bone->mName.C_Str());
      places.push_back(place_of(joint != joint_named_.end()
                                    ? JointBinding{joint->second, from_assimp(bone->mOffsetMatrix)}
                                    : JointBinding{own_joint}));
    }
    return weights_of_assimp_mesh(mesh, places);
  }

  [[nodiscard]] std::vector<Clip> read_clips() const {
    std::vector<Clip> clips;
    for (const aiAnimation* animation : std::span(scene_->mAnimations, scene_->mNumAnimations)) {
      Clip clip = {
          animation->mName.length > 0 ? animation->mName.C_Str() : std::to_string(clips.size()),
          {}};
      const double ticks_per_s = animation->mTicksPerSecond > 0 ? animation->mTicksPerSecond : 25;
      for (const aiNodeAnim* channel : std::span(animation->mChannels, animation->mNumChannels)) {
        const auto joint = joint_named_.find(channel->mNodeName.C_Str());
        if (joint == joint_named_.end()) continue;
        JointTrack& track = clip.tracks.emplace_back();
        track.joint = joint->second;
        add_assimp_keys(channel->mPositionKeys, channel->mNumPositionKeys, ticks_per_s,
                        track.translation);
        add_assimp_keys(channel->mRotationKeys, channel->mNumRotationKeys, ticks_per_s,
                        track.rotation);
        add_assimp_keys(channel->mScalingKeys, channel->mNumScalingKeys, ticks_per_s, track.scale);
      }
      clips.push_back(std::move(clip));
    }
    return clips;
  }

  const aiScene* scene_;
  ModelSource* source_;
  std::string where_;
  Model model_;
  /// With parents first.
  std::vector<const aiNode*> nodes_;
  std::vector<Joint> joints_;
  std::map<std::string, std::size_t> joint_named_;
  std::optional<RigBuilder> rig_;
  std::size_t repeated_vertices_ = 0;
  std::vector<Model> parts_;
  std::vector<PartPlacement> placements_;
  std::map<std::vector<unsigned>, std::size_t> part_of_meshes_;
  std::map<unsigned, AssimpMaterial> materials_;
};

}  // namespace

bool assimp_reads(const std::string& extension) {
  return !extension.empty() && Assimp::Importer().IsExtensionSupported(extension);
}

Model read_through_assimp(const std::string& bytes, ModelSource& source) {
  if (extension_of(source.path) == ".off") check_off_counts(bytes, source.path);
  const std::string name = source.path.filename().string();
  Assimp::Importer importer;
  importer.SetIOHandler(new ConfinedFiles(name, bytes, source.folder));
  importer.SetPropertyBool(AI_CONFIG_IMPORT_NO_SKELETON_MESHES, true);
  const aiScene* scene = importer.ReadFile(
      name, aiProcess_ValidateDataStructure | aiProcess_GenUVCoords | aiProcess_TransformUVCoords);
  if (scene == nullptr || scene->mRootNode == nullptr) {
    const std::string reason = printable(importer.GetErrorString(), 300);
    throw InputError("{} {}: {}", source.path.string(),
                     reason.find("Invalid data index") != std::string::npos
                         ? "has an index out of range"
                         : "is cut off, damaged or not a mesh",
                     reason);
  }
  return AssimpSceneReader(*scene, source).read();
}

}  // namespace telemesh
