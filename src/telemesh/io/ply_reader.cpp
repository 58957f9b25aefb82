#include "telemesh/io/ply_reader.h"

#include <algorithm>

#include "telemesh/animation/model_assembly.h"
#include "telemesh/animation/model_polygons.h"
#include "telemesh/core/distinct_values.h"
#include "telemesh/core/text.h"
#include "telemesh/io/ply_elements.h"

namespace telemesh {

namespace {

/// The first property with one of `names`, which spaces separate.
std::optional<std::size_t> find_ply_property(const PlyElement& element, std::string_view names,
                                             bool is_list = false) {
  for (const std::string_view name : split(names, ' ')) {
    const auto found = std::ranges::find(element.properties, name, &PlyProperty::name);
    if (found != element.properties.end() && found->count_type.has_value() == is_list)
      return found - element.properties.begin();
  }
  return std::nullopt;
}

/// The properties that make up one vector.
template <int Size>
class PlyVector {
 public:
  PlyVector(const PlyElement& element, const std::array<std::string_view, Size>& names) {
    for (std::size_t i = 0; i < Size; ++i) properties_[i] = find_ply_property(element, names[i]);
    scales_.setOnes();
  }

  /// A fourth part may be absent, and is then 1.
  explicit operator bool() const {
    return std::all_of(properties_.begin(), properties_.begin() + std::min(Size, 3),
                       [](const auto& p) { return p.has_value(); });
  }

  /// Makes integers run from 0 to 1.
  void normalize(const PlyElement& element) {
    for (int i = 0; i < Size; ++i) {
      const PlyType type =
          properties_[i] ? element.properties[*properties_[i]].type : PlyType::kFloat;
      if (type != PlyType::kFloat && type != PlyType::kDouble)
        scales_[i] = type == PlyType::kUint16 ? 65535 : 255;
    }
  }

  Eigen::Vector<float, Size> of(const PlyItem& item) const {
    Eigen::Vector<float, Size> vector;
    for (int i = 0; i < Size; ++i)
      vector[i] = properties_[i] ? static_cast<float>(item[*properties_[i]][0]) / scales_[i] : 1;
    return vector;
  }

 private:
  std::array<std::optional<std::size_t>, Size> properties_;
  Eigen::Vector<float, Size> scales_;
};

PlyVector<4> ply_color_in(const PlyElement& element) {
  PlyVector<4> color(element, {"red diffuse_red r", "green diffuse_green g", "blue diffuse_blue b",
                               "alpha diffuse_alpha a"});
  color.normalize(element);
  return color;
}

/// Floats may run to 255 too, and an alpha that is zero throughout was never set.
void finish_ply_colors(std::vector<Eigen::Vector4f>& colors) {
  Eigen::Vector4f highest = Eigen::Vector4f::Zero();
  for (const Eigen::Vector4f& color : colors) highest = highest.cwiseMax(color);
  for (Eigen::Vector4f& color : colors) {
    if (highest.head<3>().maxCoeff() >= 2) color.head<3>() /= 255;
    color[3] = highest[3] == 0 ? 1 : highest[3] >= 2 ? color[3] / 255 : color[3];
    color = color.cwiseMax(0).cwiseMin(1);
  }
}

class PlyParser {
 public:
  explicit PlyParser(ModelSource& source) : source_(&source), scanner_(source.path) {}

  Model read() && {
    for (const PlyElement& element : scanner_.elements()) {
      if (element.name == "vertex") vertex_count_ += element.count;
    }
    read_textures();
    for (const PlyElement& element : scanner_.elements()) {
      if (element.count == 0) continue;
      if (element.name == "vertex" && model_.positions.empty()) {
        read_vertices(element);
      } else if ((element.name == "face" || element.name == "tristrips") &&
                 model_.triangles.empty()) {
        read_faces(element);
      } else {
        if (element.name == "edge") source_->warn("its edges are left out.");
        for (std::size_t i = 0; i < element.count; ++i) scanner_.next(element);
      }
    }
    if (vertex_count_ != model_.positions.size()) scanner_.fail("it has two elements \"vertex\"");
    keep_face_attributes();
    finish_ply_colors(model_.colors.values);
    recut_concave(fans_, model_);
    fold_corners(model_);
    return std::move(model_);
  }

 private:
  void read_textures() {
    for (const std::string& comment : scanner_.comments()) {
      WordScanner words(comment);
      if (to_lower(words.next()) != "texturefile") continue;
      std::string name(without_quotes(trim(words.rest())));
      if (name.starts_with("<this>")) name.replace(0, 6, source_->path.stem().string());
      ModelMaterial material;
      material.image(TextureRole::kBaseColor) = source_->load_texture({name}, model_);
      model_.materials.push_back(material);
      if (model_.materials.size() >= 0xFFFF) scanner_.fail("it names too many textures");
    }
  }

  void read_vertices(const PlyElement& element) {
    const PlyVector<3> position(element, {"x", "y", "z"});
    const PlyVector<3> normal(element, {"nx normal_x", "ny normal_y", "nz normal_z"});
    const PlyVector<2> uv(element, {"s u texture_u texture_s", "t v texture_v texture_t"});
    const PlyVector<4> color = ply_color_in(element);
    if (!position) scanner_.fail("its vertices have no x, y and z");
    model_.positions.resize(element.count);
    if (normal) model_.normals.values.resize(element.count);
    if (uv) model_.uvs.values.resize(element.count);
    if (color) model_.colors.values.resize(element.count);
    for (std::size_t v = 0; v < element.count; ++v) {
      const PlyItem& item = scanner_.next(element);
      model_.positions[v] = position.of(item);
      if (!model_.normals.empty()) model_.normals.values[v] = normal.of(item);
      if (!model_.uvs.empty()) model_.uvs.values[v] = {uv.of(item).x(), 1 - uv.of(item).y()};
      if (!model_.colors.empty()) model_.colors.values[v] = color.of(item);
    }
  }

  [[nodiscard]] std::uint32_t vertex_named(double index, std::size_t face) const {
    if (index >= 0 && index < static_cast<double>(vertex_count_))
      return static_cast<std::uint32_t>(index);
    scanner_.fail(fmt::format("face {} has an index out of range: vertex {}, of {}", face, index,
                              vertex_count_));
  }

  void add_strips(std::span<const double> indices, std::size_t face) {
    std::size_t length = 0;
    for (std::size_t i = 0; i < indices.size(); ++i) {
      length = indices[i] == -1 ? 0 : length + 1;
      if (length < 3) continue;
      const std::size_t odd = (length - 3) % 2;
      const Triangle t = {vertex_named(indices[i - 2 + odd], face),
                          vertex_named(indices[i - 1 - odd], face), vertex_named(indices[i], face)};
      if (t[0] != t[1] && t[1] != t[2] && t[2] != t[0]) model_.triangles.push_back(t);
    }
  }

  void read_faces(const PlyElement& element) {
    const auto indices = find_ply_property(element, "vertex_indices vertex_index", true);
    const auto uvs = find_ply_property(element, "texcoord", true);
    const auto texture = find_ply_property(element, "texnumber");
    const PlyVector<4> color = ply_color_in(element);
    if (!indices) scanner_.fail("its faces have no list vertex_indices");
    const bool has_strips = element.name == "tristrips";
    model_.triangles.reserve(element.count);
    std::vector<std::uint32_t> corners;
    for (std::size_t face = 0; face < element.count; ++face) {
      const PlyItem& item = scanner_.next(element);
      if (has_strips) {
        add_strips(item[*indices], face);
        continue;
      }
      corners.clear();
      for (const double index : item[*indices]) corners.push_back(vertex_named(index, face));
      add_polygon(corners, model_, fans_);
      if (uvs) add_face_uvs(item[*uvs], corners);
      if (color) {
        const std::uint32_t number = face_colors_.number_of(color.of(item));
        color_corners_.resize(model_.triangles.size(), {number, number, number});
      }
      if (texture && model_.materials.size() > 1) {
        const double number = item[*texture][0];
        const bool exists = number >= 0 && number < static_cast<double>(model_.materials.size());
        model_.triangle_materials.resize(model_.triangles.size(),
                                         exists ? static_cast<std::uint16_t>(number) : 0);
      }
    }
  }

  /// Overwrites `corners`.
  void add_face_uvs(std::span<const double> uvs, std::vector<std::uint32_t>& corners) {
    for (std::size_t c = 0; c < corners.size(); ++c) {
      const bool has = 2 * c + 1 < uvs.size();
      corners[c] = face_uvs_.number_of({has ? static_cast<float>(uvs[2 * c]) : 0,
                                        has ? 1 - static_cast<float>(uvs[2 * c + 1]) : 0});
    }
    add_fan(corners, uv_corners_);
  }

  void keep_face_attributes() {
    if (!uv_corners_.empty()) model_.uvs = {std::move(face_uvs_).take(), std::move(uv_corners_)};
    const std::vector<Eigen::Vector4f>& own = model_.colors.values;
    const bool is_plain = std::ranges::adjacent_find(own, std::not_equal_to()) == own.end();
    if (!color_corners_.empty() && (own.empty() || (is_plain && face_colors_.size() > 1))) {
      model_.colors = {std::move(face_colors_).take(), std::move(color_corners_)};
    }
  }

  ModelSource* source_;
  PlyScanner scanner_;
  Model model_;
  std::size_t vertex_count_ = 0;
  std::vector<PolygonFan> fans_;
  DistinctValues<Eigen::Vector2f> face_uvs_;
  std::vector<Triangle> uv_corners_;
  DistinctValues<Eigen::Vector4f> face_colors_;
  std::vector<Triangle> color_corners_;
};

}  // namespace

Model read_ply(ModelSource& source) { return PlyParser(source).read(); }

}  // namespace telemesh
