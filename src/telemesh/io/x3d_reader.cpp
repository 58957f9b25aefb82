#include "telemesh/io/x3d_reader.h"

#include <algorithm>
#include <set>

#include "telemesh/animation/model_assembly.h"
#include "telemesh/core/input_error.h"
#include "telemesh/core/printable.h"
#include "telemesh/core/text.h"
#include "telemesh/io/files.h"
#include "telemesh/io/x3d_appearance.h"
#include "telemesh/io/x3d_meshes.h"
#include "telemesh/io/x3d_solids.h"

namespace telemesh {

namespace {

bool is_x3d_type_among(const X3dNode& node, std::span<const std::string_view> types) {
  return std::ranges::count(types, node.type()) > 0;
}

constexpr auto kX3dTransforms = std::to_array<std::string_view>(
    {"Transform", "CADPart", "HAnimHumanoid", "HAnimJoint", "HAnimSite", "EspduTransform"});
constexpr auto kX3dGroups = std::to_array<std::string_view>(
    {"Scene", "Group", "StaticGroup", "Anchor", "Billboard", "Collision", "CADAssembly", "CADFace",
     "CADLayer", "HAnimSegment", "LayerSet", "Layer", "PickableGroup", "MatrixTransform"});

Eigen::Affine3d parent_from_x3d(const X3dNode& node) {
  Eigen::Affine3d transform = Eigen::Affine3d::Identity();
  if (const std::vector<double> matrix = node.numbers("matrix"); matrix.size() == 16)
    transform.affine() = Eigen::Matrix4d(matrix.data()).topRows<3>();
  if (!is_x3d_type_among(node, kX3dTransforms)) return transform;
  const Eigen::Vector3d center = node.vector<3>("center", 0);
  const Eigen::Matrix3d axes = node.rotation(node.vector<4>("scaleOrientation", 0));
  transform.linear() = node.rotation(node.vector<4>("rotation", 0)) * axes *
                       node.vector<3>("scale", 1).asDiagonal() * axes.transpose();
  transform.translation() = node.vector<3>("translation", 0) + center - transform.linear() * center;
  return transform;
}

std::vector<X3dNode> shown_children(const X3dNode& node) {
  std::vector<X3dNode> children = node.children();
  if (node.type() == "HAnimHumanoid") {
    // Its lists of joints, segments and sites only refer to what its skeleton holds.
    std::erase_if(children, [&](const X3dNode& child) {
      return child.type().starts_with("HAnim") && child.xml().parent() != node.xml();
    });
    std::set<pugi::xml_node> seen;
    std::erase_if(children, [&](const X3dNode& child) { return !seen.insert(child.xml()).second; });
  }
  if (node.type() != "Switch" && node.type() != "LOD")
    return is_x3d_type_among(node, kX3dTransforms) || is_x3d_type_among(node, kX3dGroups)
               ? children
               : std::vector<X3dNode>();
  const double choice = node.type() == "LOD" ? 0 : node.number("whichChoice", -1);
  if (choice >= 0 && choice < static_cast<double>(children.size()))
    return {children[static_cast<std::size_t>(choice)]};
  return {};
}

/// A grouping node, read once however often it is used.
struct X3dGroup {
  Eigen::Affine3d parent_from_group = Eigen::Affine3d::Identity();
  /// Of all its shapes.
  std::optional<std::size_t> part;
  std::vector<const X3dGroup*> children;
  /// Of the groups in it, with every instance counted.
  std::size_t instances = 1;
  int height = 0;
  bool is_read = false;
};

class X3dSceneReader {
 public:
  explicit X3dSceneReader(ModelSource& source) : source_(&source) {}

  Model read() && {
    const X3dFile& file = file_at(source_->path);
    place(group_of(file.scene(), 0), Eigen::Affine3d(Eigen::Scaling(file.unit_m())));
    ok_or_throw(place_parts(std::move(parts_), placements_, model_, source_->warnings),
                source_->path.string());
    return std::move(model_);
  }

 private:
  const X3dFile& file_at(const std::filesystem::path& path) {
    return files_.try_emplace(std::filesystem::weakly_canonical(path), path).first->second;
  }

  void place(const X3dGroup& group, const Eigen::Affine3d& world_from_parent) {
    const Eigen::Affine3d world_from_group = world_from_parent * group.parent_from_group;
    if (group.part) placements_.push_back({*group.part, world_from_group});
    for (const X3dGroup* child : group.children) place(*child, world_from_group);
  }

  const X3dGroup& group_of(const X3dNode& node, int depth) {
    constexpr int kDeepest = 1000;
    constexpr std::size_t kMostInstances = 2'000'000;
    const auto [known, is_new] = groups_.try_emplace(node.xml());
    X3dGroup& group = known->second;
    if (group.is_read) return group;
    if (!is_new) node.fail("is an instance inside itself, without end");
    if (depth > kDeepest) node.fail("is nested too deeply");

    group.parent_from_group = parent_from_x3d(node);
    std::vector<X3dNode> children =
        node.type() == "Inline" ? inlined_scene(node, group) : shown_children(node);
    if (node.type() == "ProtoInstance")
      source_->warn("the instances of prototypes from other files are left out.");
    std::erase_if(children, [](const X3dNode& child) {
      return !child.flag("visible", true) || !child.flag("render", true);
    });
    const auto others = std::ranges::stable_partition(
        children, [](const X3dNode& child) { return child.type() == "Shape"; });
    if (others.begin() != children.begin())
      group.part = part_of({children.begin(), others.begin()});
    for (const X3dNode& child : others) {
      const X3dGroup& inner = *group.children.emplace_back(&group_of(child, depth + 1));
      group.instances += inner.instances;
      group.height = std::max(group.height, inner.height + 1);
      if (group.height > kDeepest) node.fail("is nested too deeply");
      if (group.instances > kMostInstances) {
        throw InputError(
            "{}: its instances of instances multiply to more than {} nodes, which is too many.",
            source_->path.string(), kMostInstances);
      }
    }
    group.is_read = true;
    return group;
  }

  std::vector<X3dNode> inlined_scene(const X3dNode& node, X3dGroup& group) {
    std::string problem = "it names no file in X3D's XML.";
    for (const std::string& url : node.strings("url")) {
      const Result<std::filesystem::path> path = source_->folder.find(url, node.file().path());
      if (!path) problem = path.error().message;
      if (!path || extension_of(*path) != ".x3d") continue;
      const X3dFile& file = file_at(*path);
      group.parent_from_group = Eigen::Scaling(file.unit_m() / node.file().unit_m());
      return {file.scene()};
    }
    source_->warn("an Inline is left out: " + problem);
    return {};
  }

  /// Exporters write a Shape for each material of one mesh, so those of a group are welded.
  std::size_t part_of(const std::vector<X3dNode>& shapes) {
    std::vector<pugi::xml_node> key(shapes.size());
    std::ranges::transform(shapes, key.begin(), &X3dNode::xml);
    const auto [known, is_new] = part_of_shapes_.try_emplace(key, parts_.size());
    if (!is_new) return known->second;
    std::vector<Model> pieces;
    std::vector<PartPlacement> in_place;
    for (const X3dNode& shape : shapes) {
      in_place.push_back({pieces.size()});
      pieces.push_back(read_shape(shape));
    }
    ok_or_throw(place_parts(std::move(pieces), in_place, parts_.emplace_back(), source_->warnings),
                source_->path.string());
    if (shapes.size() > 1) weld_model(parts_.back());
    return known->second;
  }

  Model read_geometry(const X3dNode& geometry, bool is_textured) {
    constexpr std::size_t kMostMadeElements = 20'000'000;
    std::optional<Model> piece = read_x3d_mesh(geometry, is_textured);
    const bool is_listed = piece && read_geometries_.insert(geometry.xml()).second;
    if (!piece) {
      piece = read_x3d_solid(geometry);
      if (piece && !is_textured) piece->uvs = {};
    }
    if (!piece)
      source_->warn(fmt::format("its {} nodes are left out.", printable(geometry.type(), 40)));
    if (!piece) return {};
    made_elements_ += is_listed ? 0 : piece->positions.size() + piece->triangles.size();
    if (made_elements_ > kMostMadeElements)
      throw InputError(
          "{}: its instances and solids make too many triangles. Export a part of the scene.",
          source_->path.string());
    if (!geometry.flag("ccw", true)) reverse_winding(*piece);
    weld_model(*piece);
    return *std::move(piece);
  }

  Model read_shape(const X3dNode& shape) {
    const std::vector<X3dNode> children = shape.children();
    const auto geometry = std::ranges::find_if(
        children, [](const X3dNode& child) { return child.type() != "Appearance"; });
    if (geometry == children.end()) return {};
    const X3dNode appearance = shape.child("Appearance");
    const auto [known, is_new] = appearances_.try_emplace(appearance.xml());
    if (is_new) known->second = read_x3d_appearance(appearance, *source_, model_);
    ModelMaterial material = known->second.material;

    Model piece = read_geometry(*geometry, known->second.is_textured);
    for (Eigen::Vector2f& uv : piece.uvs.values) uv = known->second.image_from_uv * uv;
    // Colours at the vertices take the place of the material's.
    if (!piece.colors.empty()) material.base_color.head<3>().setOnes();
    material.is_double_sided = !geometry->flag("solid", !geometry->type().ends_with("2D"));
    piece.triangle_materials.assign(
        piece.triangles.size(),
        value_or_throw(add_material(std::move(material), model_), source_->path.string()));
    return piece;
  }

  ModelSource* source_;
  Model model_;
  std::map<std::filesystem::path, X3dFile> files_;
  std::map<pugi::xml_node, X3dGroup> groups_;
  std::map<pugi::xml_node, X3dAppearance> appearances_;
  std::map<std::vector<pugi::xml_node>, std::size_t> part_of_shapes_;
  std::set<pugi::xml_node> read_geometries_;
  /// Vertices and triangles that the files do not list.
  std::size_t made_elements_ = 0;
  std::vector<Model> parts_;
  std::vector<PartPlacement> placements_;
};

}  // namespace

Model read_x3d(ModelSource& source) { return X3dSceneReader(source).read(); }

}  // namespace telemesh
