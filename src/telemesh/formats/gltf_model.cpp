#include "telemesh/formats/gltf_model.h"

#include <algorithm>
#include <map>

#include "telemesh/animation/drawable_model.h"
#include "telemesh/animation/model_assembly.h"
#include "telemesh/core/text.h"
#include "telemesh/formats/gltf_accessor.h"
#include "telemesh/formats/gltf_animation.h"
#include "telemesh/formats/gltf_nodes.h"
#include "telemesh/formats/gltf_primitive.h"

namespace telemesh {

struct GltfModels::Parsed {
  GltfDocument document;
  GltfNodes nodes;
  std::vector<GltfMaterial> materials;
  std::vector<int> roots;
  /// With more than one, `roots` has a node for each.
  std::vector<int> numbers = {0};
  std::vector<double> times_s;
};

namespace {

std::vector<int> scene_roots(const tinygltf::Model& model, const GltfNodes& nodes) {
  std::vector<int> roots;
  for (std::size_t node = 0; node < model.nodes.size(); ++node) {
    if (nodes.is_in_scene[node] && !nodes.joints[nodes.joint_of_node[node]].parent)
      roots.push_back(static_cast<int>(node));
  }
  const tinygltf::Scene* scene = gltf_item(model.scenes, std::max(model.defaultScene, 0));
  return roots.empty() && scene != nullptr ? scene->nodes : roots;
}

/// Nodes by their frame's number. Empty unless all are frames.
std::map<int, int> frames_among(const std::vector<int>& roots, const tinygltf::Model& model,
                                std::string_view prefix) {
  std::map<int, int> frames;
  for (const int root : roots) {
    const std::string_view name = gltf_item(model.nodes, root)->name;
    const std::int64_t number =
        name.starts_with(prefix) ? parse_integer(name.substr(prefix.size())).value_or(-1) : -1;
    if (number < 0 || number > 2'000'000'000 ||
        !frames.try_emplace(static_cast<int>(number), root).second)
      return {};
  }
  return frames;
}

std::vector<double> times_of_showing(const GltfDocument& document, const GltfNodes& nodes,
                                     const std::vector<int>& frames) {
  const Result<std::vector<Clip>> clips = read_gltf_animations(document, nodes.joint_of_node);
  if (!clips || clips->empty()) return {};
  std::map<std::size_t, double> shown_s;
  for (const JointTrack& track : clips->front().tracks) {
    const auto shown = std::ranges::find_if(
        track.scale.values, [](const Eigen::Vector3f& scale) { return !scale.isZero(); });
    if (shown != track.scale.values.end())
      shown_s[track.joint] =
          track.scale.times_s[static_cast<std::size_t>(shown - track.scale.values.begin())];
  }
  constexpr double kLatestS = 1e7;
  std::vector<double> times_s;
  for (const int node : frames) {
    const auto shown = shown_s.find(*gltf_item(nodes.joint_of_node, node));
    if (shown == shown_s.end() || std::abs(shown->second) > kLatestS ||
        (!times_s.empty() && shown->second <= times_s.back()))
      return {};
    times_s.push_back(shown->second);
  }
  return times_s;
}

/// Those of EXT_mesh_gpu_instancing, or else the one identity.
Result<std::vector<Transform>> read_node_instances(const GltfDocument& document,
                                                   const tinygltf::Node& node) {
  std::vector<Transform> instances(1);
  const tinygltf::Value& attributes =
      gltf_member(gltf_extension(node.extensions, "EXT_mesh_gpu_instancing"), "attributes");
  for (const std::string name : {"TRANSLATION", "ROTATION", "SCALE"}) {
    if (!attributes.Has(name)) continue;
    const int rows = name == "ROTATION" ? 4 : 3;
    const Result<GltfValues> values =
        read_gltf_accessor(document, gltf_index(attributes.Get(name)), rows, rows);
    if (!values) return values.error();
    instances.resize(static_cast<std::size_t>(values->cols()));
    for (std::size_t i = 0; i < instances.size(); ++i) {
      const double* value = &(*values)(0, static_cast<Eigen::Index>(i));
      if (rows == 4) {
        instances[i].rotation = Eigen::Quaterniond(value).normalized().cast<float>();
      } else {
        (name == "SCALE" ? instances[i].scale : instances[i].translation) =
            Eigen::Vector3d(value).cast<float>();
      }
    }
  }
  return instances;
}

/// Gathers the meshes under some nodes into one model.
class GltfSceneReader {
 public:
  GltfSceneReader(const GltfDocument& document, const GltfNodes& nodes,
                  const std::vector<GltfMaterial>& materials, GltfImageTaker take_image,
                  std::vector<std::string>& warnings)
      : document_(&document),
        nodes_(&nodes),
        materials_(&materials),
        take_image_(take_image),
        warnings_(&warnings) {}

  /// The nodes are as an animation has them at some time, and these are its weights then.
  GltfSceneReader&& at_moment(GltfMorphWeights weights) && {
    moment_ = std::move(weights);
    return std::move(*this);
  }

  /// A frame's own transform only hides it.
  Result<Model> read(std::span<const int> roots, bool is_frame) && {
    const std::vector<PlacedNode> placed = place_nodes(roots, is_frame);
    const auto is_skinned = [&](const PlacedNode& one) { return node_at(one.node).skin >= 0; };
    if (!is_frame && std::ranges::any_of(placed, is_skinned)) rig_.emplace(nodes_->joints);
    for (const PlacedNode& one : placed) {
      if (const Status status = add_mesh_of(one); !status) return status.error();
    }
    if (const Status status = place_parts(std::move(parts_), placements_, model_, *warnings_);
        !status)
      return status.error();
    if (rig_) {
      Result<std::vector<Clip>> clips = read_gltf_animations(*document_, nodes_->joint_of_node);
      if (!clips) return clips.error();
      Result<ModelRig> rig = std::move(*rig_).finish(*std::move(clips));
      if (!rig) return gltf_damage("{}", rig.error().message);
      model_.rig = *std::move(rig);
    } else if (!is_frame && !moment_ && !document_->model.animations.empty()) {
      warnings_->emplace_back("its animations are left out, since it has no skin.");
    }
    return std::move(model_);
  }

 private:
  struct PlacedNode {
    int node;
    Eigen::Affine3d world_from_node;
  };

  [[nodiscard]] const tinygltf::Node& node_at(int index) const {
    return *gltf_item(document_->model.nodes, index);
  }

  [[nodiscard]] Eigen::Affine3d parent_from(int index) const {
    const tinygltf::Node& node = node_at(index);
    Eigen::Affine3d transform =
        nodes_->joints[*gltf_item(nodes_->joint_of_node, index)].rest.affine().cast<double>();
    if (node.matrix.size() == 16)
      transform.affine() = Eigen::Matrix4d(node.matrix.data()).topRows<3>();
    return transform;
  }

  /// The nodes that have a mesh, depth first.
  [[nodiscard]] std::vector<PlacedNode> place_nodes(std::span<const int> roots,
                                                    bool is_frame) const {
    std::vector<PlacedNode> open;
    std::vector<PlacedNode> placed;
    for (auto root = roots.rbegin(); root != roots.rend(); ++root) {
      open.push_back({*root, is_frame ? Eigen::Affine3d::Identity() : parent_from(*root)});
    }
    while (!open.empty()) {
      const PlacedNode next = open.back();
      open.pop_back();
      const tinygltf::Node& node = node_at(next.node);
      if (node.mesh >= 0) placed.push_back(next);
      for (auto child = node.children.rbegin(); child != node.children.rend(); ++child) {
        open.push_back({*child, next.world_from_node * parent_from(*child)});
      }
    }
    return placed;
  }

  Status add_mesh_of(const PlacedNode& placed) {
    const tinygltf::Node& node = node_at(placed.node);
    const std::vector<double>& weights =
        moment_ && moment_->contains(placed.node) ? moment_->at(placed.node) : node.weights;
    const auto [known, is_new] = part_of_mesh_.try_emplace({node.mesh, weights}, parts_.size());
    if (is_new) {
      Result<Model> part = read_mesh(node, weights);
      if (!part) return part.error();
      parts_.push_back(*std::move(part));
    }
    if (rig_ && node.extensions.contains("EXT_mesh_gpu_instancing"))
      warnings_->emplace_back("a mesh's GPU instances are left out, since the file has a skin.");
    if (rig_) return add_to_rig(parts_[known->second], placed.node);
    parts_[known->second].weights.clear();
    const Result<std::vector<Transform>> instances = read_node_instances(*document_, node);
    if (!instances) return instances.error();
    if (placements_.size() + instances->size() > kMostPlacements) return too_many_instances();
    if (instances->size() > placements_.size())
      placements_.reserve(placements_.size() + instances->size());
    for (const Transform& instance : *instances) {
      placements_.push_back(
          {known->second, placed.world_from_node * instance.affine().cast<double>()});
    }
    return {};
  }

  /// Each instance follows other joints, so it is a part of its own.
  Status add_to_rig(Model part, int node) {
    rigged_elements_ += part.positions.size() + part.triangles.size();
    if (rigged_elements_ > kMostRiggedElements) return too_many_instances();
    Result<std::vector<JointBinding>> skin =
        std::vector<JointBinding>{{*gltf_item(nodes_->joint_of_node, node)}};
    if (node_at(node).skin >= 0 && !part.weights.empty()) {
      skin = read_gltf_skin(*document_, *nodes_, node_at(node).skin);
    } else {
      part.weights.assign(part.positions.size(), {{0}, {1}});
    }
    if (!skin) return skin.error();
    if (Status status = rig_->bind_in_world(*std::move(skin), part); !status) return status;
    placements_.push_back({parts_.size()});
    parts_.push_back(std::move(part));
    return {};
  }

  static Error too_many_instances() {
    return {"it has too many instances. Export a part of the scene."};
  }

  Result<Model> read_mesh(const tinygltf::Node& node, const std::vector<double>& morph_weights) {
    const tinygltf::Mesh* mesh = gltf_item(document_->model.meshes, node.mesh);
    if (mesh == nullptr) return gltf_damage("mesh {} does not exist", node.mesh);
    std::vector<Model> pieces;
    std::vector<PartPlacement> in_place;
    const tinygltf::Primitive* last = nullptr;
    for (const tinygltf::Primitive& primitive : mesh->primitives) {
      if (!primitive.targets.empty() && !moment_)
        warnings_->emplace_back("its morph targets are left out.");
      if (primitive.mode > TINYGLTF_MODE_POINTS && primitive.mode < TINYGLTF_MODE_TRIANGLES) {
        warnings_->emplace_back("its lines are left out.");
        continue;
      }
      if (primitive.material >= std::ssize(*materials_) - 1)
        return gltf_damage("material {} does not exist", primitive.material);
      if (last == nullptr || !share_vertices(*last, primitive)) {
        Result<Model> vertices =
            read_gltf_vertices(*document_, primitive, material_of(primitive),
                               morph_weights.empty() ? mesh->weights : morph_weights);
        if (!vertices) return vertices.error();
        in_place.push_back({pieces.size()});
        pieces.push_back(*std::move(vertices));
      }
      last = &primitive;
      if (const Status status = add_triangles(primitive, pieces.back()); !status)
        return status.error();
    }
    Model part;
    if (const Status status = place_parts(std::move(pieces), in_place, part, *warnings_); !status)
      return status.error();
    if (!moment_) weld_model(part);
    return part;
  }

  [[nodiscard]] const GltfMaterial& material_of(const tinygltf::Primitive& primitive) const {
    return primitive.material < 0 ? materials_->back()
                                  : *gltf_item(*materials_, primitive.material);
  }

  [[nodiscard]] bool share_vertices(const tinygltf::Primitive& a,
                                    const tinygltf::Primitive& b) const {
    return a.attributes == b.attributes && a.targets == b.targets &&
           material_of(a).uv_set == material_of(b).uv_set &&
           material_of(a).image_from_uv.matrix() == material_of(b).image_from_uv.matrix();
  }

  Status add_triangles(const tinygltf::Primitive& primitive, Model& piece) {
    if (primitive.mode == TINYGLTF_MODE_POINTS || piece.positions.empty()) return {};
    const auto triangles = read_gltf_triangles(*document_, primitive, std::ssize(piece.positions));
    if (!triangles) return triangles.error();
    const Result<std::uint16_t> material = number_of(material_of(primitive));
    if (!material) return material.error();
    piece.triangles.insert(piece.triangles.end(), triangles->begin(), triangles->end());
    piece.triangle_materials.resize(piece.triangles.size(), *material);
    return {};
  }

  Result<std::uint16_t> number_of(const GltfMaterial& source) {
    if (const auto known = material_numbers_.find(&source); known != material_numbers_.end())
      return known->second;
    ModelMaterial material = source.whole;
    for (std::optional<std::uint32_t>& image : material.images) {
      if (image) image = image_number(*image);
    }
    if (source.drops_textures)
      warnings_->emplace_back("textures on a second set of coordinates are left out.");
    for (const std::string& what : source.dropped)
      warnings_->push_back(fmt::format("a material's {} is left out.", what));
    Result<std::uint16_t> number = add_material(std::move(material), model_);
    if (number) material_numbers_[&source] = *number;
    return number;
  }

  std::optional<std::uint32_t> image_number(std::uint32_t index) {
    const auto [known, is_new] = image_numbers_.try_emplace(index);
    const GltfImageSource& image = document_->images[index];
    const std::string_view* view = gltf_item(document_->views, image.view);
    if (is_new)
      known->second = take_image_(image.uri, image.name, view != nullptr ? *view : "", model_);
    return known->second;
  }

  static constexpr std::size_t kMostPlacements = 4'000'000;
  static constexpr std::size_t kMostRiggedElements = 10'000'000;

  const GltfDocument* document_;
  const GltfNodes* nodes_;
  const std::vector<GltfMaterial>* materials_;
  GltfImageTaker take_image_;
  std::vector<std::string>* warnings_;
  Model model_;
  std::optional<GltfMorphWeights> moment_;
  std::optional<RigBuilder> rig_;
  std::size_t rigged_elements_ = 0;
  std::vector<Model> parts_;
  std::vector<PartPlacement> placements_;
  /// By a mesh and its morph weights.
  std::map<std::pair<int, std::vector<double>>, std::size_t> part_of_mesh_;
  std::map<const GltfMaterial*, std::uint16_t> material_numbers_;
  std::map<std::uint32_t, std::optional<std::uint32_t>> image_numbers_;
};

}  // namespace

Result<GltfModels> GltfModels::parse(std::string_view bytes, GltfFileLoader load,
                                     std::string_view frame_prefix) {
  const auto parsed = std::make_shared<Parsed>();
  if (auto error = parse_gltf(bytes, load, parsed->document)) return *error;
  Result<GltfNodes> nodes = read_gltf_nodes(parsed->document.model);
  if (!nodes) return nodes.error();
  parsed->nodes = *std::move(nodes);
  Result<std::vector<GltfMaterial>> materials = read_gltf_materials(parsed->document);
  if (!materials) return materials.error();
  parsed->materials = *std::move(materials);

  parsed->roots = scene_roots(parsed->document.model, parsed->nodes);
  if (const auto frames = frames_among(parsed->roots, parsed->document.model, frame_prefix);
      !frames.empty()) {
    parsed->numbers.clear();
    parsed->roots.clear();
    for (const auto& [number, node] : frames) {
      parsed->numbers.push_back(number);
      parsed->roots.push_back(node);
    }
    parsed->times_s = times_of_showing(parsed->document, parsed->nodes, parsed->roots);
  }
  GltfModels models;
  models.parsed_ = parsed;
  return models;
}

std::span<const int> GltfModels::frame_numbers() const { return parsed_->numbers; }

std::span<const double> GltfModels::frame_times_s() const { return parsed_->times_s; }

Result<Model> GltfModels::read(std::size_t index, GltfImageTaker take_image,
                               std::vector<std::string>& warnings) const {
  const bool is_frame = parsed_->numbers.size() > 1;
  const std::span<const int> roots = parsed_->roots;
  return GltfSceneReader(parsed_->document, parsed_->nodes, parsed_->materials, take_image,
                         warnings)
      .read(is_frame ? roots.subspan(index, 1) : roots, is_frame);
}

Result<std::vector<ModelAnimation>> GltfModels::animations() const {
  std::vector<ModelAnimation> all;
  if (parsed_->numbers.size() > 1) return all;
  for (const tinygltf::Animation& animation : parsed_->document.model.animations) {
    const Result<double> end_s = gltf_animation_end_s(parsed_->document, animation);
    if (!end_s) return end_s.error();
    all.push_back({animation.name.empty() ? std::to_string(all.size()) : animation.name, *end_s});
  }
  return all;
}

Result<Model> GltfModels::read_at(std::size_t animation, double time_s, GltfImageTaker take_image,
                                  std::vector<std::string>& warnings) const {
  const GltfDocument& document = parsed_->document;
  const Result<std::vector<Clip>> clips =
      read_gltf_animations(document, parsed_->nodes.joint_of_node);
  if (!clips) return clips.error();
  const Result<Skeleton> skeleton = Skeleton::create(parsed_->nodes.joints);
  if (!skeleton) return gltf_damage("{}", skeleton.error().message);
  if (const std::optional<Error> fault = find_fault((*clips)[animation], *skeleton))
    return gltf_damage("{}", fault->message);
  Result<GltfMorphWeights> weights =
      gltf_morph_weights_at(document, document.model.animations[animation], time_s);
  if (!weights) return weights.error();
  GltfNodes nodes = parsed_->nodes;
  const Pose pose = sample_pose((*clips)[animation], *skeleton, time_s);
  for (std::size_t j = 0; j < pose.size(); ++j) nodes.joints[j].rest = pose[j];
  Result<Model> model = GltfSceneReader(document, nodes, parsed_->materials, take_image, warnings)
                            .at_moment(*std::move(weights))
                            .read(parsed_->roots, false);
  if (model) stand_at_rest(*model);
  return model;
}

}  // namespace telemesh
