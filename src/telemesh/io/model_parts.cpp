#include "telemesh/io/model_parts.h"

#include <fmt/format.h>

#include <algorithm>
#include <cctype>
#include <map>
#include <set>

#include "telemesh/core/printable.h"
#include "telemesh/io/model_mesh.h"

namespace telemesh {

namespace {

/// Renumbers `corners` to count in the values that they use, and returns which those are.
std::vector<std::uint32_t> close_gaps(std::vector<Triangle>& corners) {
  std::vector<std::uint32_t> used;
  used.reserve(3 * corners.size());
  for (const Triangle& triangle : corners)
    used.insert(used.end(), triangle.begin(), triangle.end());
  std::ranges::sort(used);
  used.erase(std::unique(used.begin(), used.end()), used.end());
  for (Triangle& triangle : corners) {
    for (std::uint32_t& index : triangle)
      index = static_cast<std::uint32_t>(std::ranges::lower_bound(used, index) - used.begin());
  }
  return used;
}

template <typename Value>
std::vector<Value> values_at(const std::vector<Value>& values,
                             std::span<const std::uint32_t> indices) {
  std::vector<Value> chosen;
  if (values.empty()) return chosen;
  chosen.reserve(indices.size());
  for (const std::uint32_t index : indices) chosen.push_back(values[index]);
  return chosen;
}

template <typename Value>
Attribute<Value> attribute_at(const Attribute<Value>& whole,
                              std::span<const std::uint32_t> vertices,
                              std::span<const std::uint32_t> triangles) {
  if (whole.corners.empty()) return {values_at(whole.values, vertices), {}};
  Attribute<Value> part{{}, values_at(whole.corners, triangles)};
  part.values = values_at(whole.values, close_gaps(part.corners));
  return part;
}

/// Sets the geometry of `shape`, which may be `model` itself, to that of the chosen triangles.
void take_triangles(const Model& model, std::span<const std::uint32_t> triangles, Model& shape) {
  shape.triangles = values_at(model.triangles, triangles);
  const std::vector<std::uint32_t> vertices = close_gaps(shape.triangles);
  shape.positions = values_at(model.positions, vertices);
  shape.weights = values_at(model.weights, vertices);
  shape.normals = attribute_at(model.normals, vertices, triangles);
  shape.uvs = attribute_at(model.uvs, vertices, triangles);
  shape.colors = attribute_at(model.colors, vertices, triangles);
}

}  // namespace

std::vector<ModelPart> parts_of(const Model& model) {
  std::map<std::size_t, std::vector<std::uint32_t>> triangles_of;
  for (std::uint32_t t = 0; t < model.triangle_materials.size(); ++t)
    triangles_of[model.triangle_materials[t]].push_back(t);
  std::vector<ModelPart> parts;
  if (triangles_of.size() > 1) {
    for (const auto& [material, triangles] : triangles_of) {
      parts.push_back({material, {}});
      take_triangles(model, triangles, parts.back().shape);
    }
    return parts;
  }
  ModelPart& whole = parts.emplace_back();
  whole.material = triangles_of.empty() ? 0 : triangles_of.begin()->first;
  whole.shape.positions = model.positions;
  whole.shape.triangles = model.triangles;
  whole.shape.normals = model.normals;
  whole.shape.uvs = model.uvs;
  whole.shape.colors = model.colors;
  whole.shape.weights = model.weights;
  return parts;
}

void remove_unused_values(Model& model) {
  std::vector<std::uint32_t> all(model.triangles.size());
  for (std::uint32_t t = 0; t < all.size(); ++t) all[t] = t;
  take_triangles(model, all, model);
}

void add_smooth_normals(Model& model) {
  if (!model.normals.empty() || model.triangles.empty()) return;
  Mesh shape;
  shape.positions = model.positions;
  shape.triangles = model.triangles;
  model.normals.values = vertex_normals(shape);
}

Model exported_model(const Mesh& mesh) {
  Model model = model_of(mesh);
  add_smooth_normals(model);
  return model;
}

bool has_vertex_opacity(const Model& model) {
  return std::ranges::any_of(model.colors.values,
                             [](const Eigen::Vector4f& color) { return color.w() < 1; });
}

std::vector<std::string> material_names(const Model& model, bool (*is_allowed)(char)) {
  constexpr std::size_t kLongestName = 120;
  std::vector<std::string> names;
  std::set<std::string> taken;
  for (const ModelMaterial& material : model.materials) {
    std::string name = printable(material.name, kLongestName);
    for (char& c : name) {
      const auto byte = static_cast<unsigned char>(c);
      if (byte >= 0x80 ? !is_allowed('\x80') : std::isalnum(byte) == 0 && !is_allowed(c)) c = '_';
    }
    if (name.empty()) name = fmt::format("material{}", names.size());
    while (!taken.insert(name).second) name += fmt::format("_{}", names.size());
    names.push_back(std::move(name));
  }
  return names;
}

}  // namespace telemesh
