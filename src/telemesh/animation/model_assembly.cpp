#include "telemesh/animation/model_assembly.h"

#include <fmt/format.h>
#include <algorithm>
#include <limits>

#include "telemesh/core/distinct_values.h"

namespace telemesh {

namespace {

constexpr std::uint32_t kNoNumber = std::numeric_limits<std::uint32_t>::max();
/// Of vertices and triangles that instancing adds to those in the file.
constexpr std::size_t kMostInstancedElements = 30'000'000;

/// Calls `visit` with a pointer to each attribute member, and the value that stands for none.
template <typename Visit>
void for_each_attribute_member(Visit visit) {
  visit(&Model::normals, Eigen::Vector3f(0, 0, 0));
  visit(&Model::uvs, Eigen::Vector2f(0, 0));
  visit(&Model::colors, Eigen::Vector4f(1, 1, 1, 1));
}

void append_shifted(const std::vector<Triangle>& tail, std::size_t by,
                    std::vector<Triangle>& head) {
  const auto shift = static_cast<std::uint32_t>(by);
  for (const auto& [a, b, c] : tail) head.push_back({a + shift, b + shift, c + shift});
}

void renumber_corners(const std::vector<std::uint32_t>& numbers, std::vector<Triangle>& triangles) {
  for (auto& [a, b, c] : triangles) {
    a = numbers[a];
    b = numbers[b];
    c = numbers[c];
  }
}

template <typename Value>
void append_values(Attribute<Value>& tail, const Model& part, const Value& none,
                   Attribute<Value>& head, const Model& model) {
  if (head.empty() && tail.empty()) return;
  if (head.empty()) head.values.assign(model.positions.size(), none);
  if (tail.empty()) tail.values.assign(part.positions.size(), none);
  if (!head.corners.empty() || !tail.corners.empty()) {
    if (head.corners.empty()) head.corners = model.triangles;
    append_shifted(tail.indices(part.triangles), head.values.size(), head.corners);
  }
  head.values.insert(head.values.end(), tail.values.begin(), tail.values.end());
}

std::vector<bool> used_by(const std::vector<Triangle>& triangles, std::size_t count) {
  std::vector<bool> is_used(count);
  for (const auto& [a, b, c] : triangles) is_used[a] = is_used[b] = is_used[c] = true;
  return is_used;
}

/// Leaves each value that is used once, at the corners.
template <typename Value>
void share_equal_values(Attribute<Value>& attribute, const std::vector<Triangle>& triangles) {
  if (attribute.empty()) return;
  if (attribute.corners.empty()) attribute.corners = triangles;
  const std::vector<bool> is_used = used_by(attribute.corners, attribute.values.size());
  DistinctValues<Value> distinct;
  std::vector<std::uint32_t> numbers(attribute.values.size());
  for (std::size_t i = 0; i < numbers.size(); ++i) {
    // Adding zero turns -0 into 0.
    if (is_used[i]) numbers[i] = distinct.number_of(attribute.values[i] + Value::Zero());
  }
  renumber_corners(numbers, attribute.corners);
  attribute.values = std::move(distinct).take();
}

template <typename Value>
void fold_attribute(Attribute<Value>& attribute, const Model& model, const Value& none) {
  if (attribute.corners.empty()) return;
  std::vector<std::uint32_t> chosen(model.positions.size(), kNoNumber);
  for (std::size_t t = 0; t < model.triangles.size(); ++t) {
    for (std::size_t c = 0; c < 3; ++c) {
      std::uint32_t& earlier = chosen[model.triangles[t][c]];
      const std::uint32_t own = attribute.corners[t][c];
      if (earlier == kNoNumber) earlier = own;
      if (earlier != own && attribute.values[earlier] != attribute.values[own]) return;
    }
  }
  // Where a file numbers values as it does vertices, an unused vertex keeps its own.
  const bool is_parallel =
      attribute.values.size() == chosen.size() && attribute.corners == model.triangles;
  attribute.corners = std::vector<Triangle>();
  if (is_parallel) return;
  std::vector<Value> values(chosen.size());
  std::ranges::transform(chosen, values.begin(), [&](std::uint32_t i) {
    return i == kNoNumber ? none : attribute.values[i];
  });
  attribute.values = std::move(values);
}

void finish_normals(Model& model) {
  std::vector<Eigen::Vector3f>& normals = model.normals.values;
  std::vector<bool> is_missing(normals.size());
  for (std::size_t i = 0; i < normals.size(); ++i) {
    const double length = normals[i].cast<double>().norm();
    is_missing[i] = !std::isfinite(length) || length == 0;
    if (is_missing[i]) {
      normals[i] = Eigen::Vector3f::UnitY();
    } else if (std::abs(length - 1) > 1e-6) {
      normals[i] = (normals[i].cast<double>() / length).cast<float>();
    }
  }
  const auto missing = std::count(is_missing.begin(), is_missing.end(), true);
  if (missing == std::ssize(normals)) model.normals = {};
  for (std::size_t t = 0; missing > 0 && !normals.empty() && t < model.triangles.size(); ++t) {
    const Triangle corners = model.normals.indices(model.triangles)[t];
    if (!is_missing[corners[0]] && !is_missing[corners[1]] && !is_missing[corners[2]]) continue;
    const auto& [a, b, c] = model.triangles[t];
    const Eigen::Vector3f face = (model.positions[b] - model.positions[a])
                                     .cross(model.positions[c] - model.positions[a])
                                     .stableNormalized();
    if (!face.allFinite() || face.isZero()) continue;
    if (model.normals.corners.empty()) model.normals.corners = model.triangles;
    for (std::uint32_t& corner : model.normals.corners[t]) {
      if (is_missing[corner]) corner = static_cast<std::uint32_t>(normals.size());
    }
    normals.push_back(face);
  }
}

/// Keeps the items that are used, in order, and gives each its new number.
template <typename Item>
std::vector<std::uint32_t> keep_used_items(const std::vector<bool>& is_used,
                                           std::vector<Item>& items) {
  std::vector<std::uint32_t> numbers(items.size());
  std::vector<Item> kept;
  for (std::size_t i = 0; i < items.size(); ++i) {
    numbers[i] = static_cast<std::uint32_t>(kept.size());
    if (is_used[i]) kept.push_back(std::move(items[i]));
  }
  items = std::move(kept);
  return numbers;
}

void drop_unused_materials(Model& model) {
  std::vector<bool> is_used(model.materials.size());
  if (model.triangle_materials.empty() && !is_used.empty()) is_used[0] = !model.triangles.empty();
  for (const std::uint16_t material : model.triangle_materials) is_used[material] = true;
  const std::vector<std::uint32_t> numbers = keep_used_items(is_used, model.materials);
  for (std::uint16_t& material : model.triangle_materials)
    material = static_cast<std::uint16_t>(numbers[material]);
  if (model.materials.size() > 1) return;
  model.triangle_materials = std::vector<std::uint16_t>();
  if (!model.materials.empty() && model.materials[0] == ModelMaterial()) model.materials.clear();
}

void drop_unused_images(Model& model) {
  std::vector<bool> is_used(model.images.size());
  for (const ModelMaterial& material : model.materials) {
    for (const std::optional<std::uint32_t>& image : material.images) {
      if (image) is_used[*image] = true;
    }
  }
  const std::vector<std::uint32_t> numbers = keep_used_items(is_used, model.images);
  for (ModelMaterial& material : model.materials) {
    for (std::optional<std::uint32_t>& image : material.images) {
      if (image) image = numbers[*image];
    }
  }
}

}  // namespace

void transform_model(const Eigen::Affine3d& transform, Model& model) {
  if (transform.matrix() == Eigen::Matrix4d::Identity()) return;
  for (Eigen::Vector3f& position : model.positions)
    position = (transform * position.cast<double>()).cast<float>();
  // The cofactors turn normals as the inverse transpose does, and exist for a flat transform too.
  const Eigen::Matrix3d m = transform.linear();
  Eigen::Matrix3d cofactors;
  for (int i = 0; i < 3; ++i) cofactors.col(i) = m.col((i + 1) % 3).cross(m.col((i + 2) % 3));
  if (m.col(0).dot(cofactors.col(0)) < 0) {
    cofactors = -cofactors;
    reverse_winding(model);
  }
  for (Eigen::Vector3f& normal : model.normals.values)
    normal = (cofactors * normal.cast<double>()).normalized().cast<float>();
}

void reverse_winding(Model& model) {
  for (auto* triangles :
       {&model.triangles, &model.normals.corners, &model.uvs.corners, &model.colors.corners}) {
    for (Triangle& triangle : *triangles) std::swap(triangle[1], triangle[2]);
  }
}

void append_part(Model part, Model& model) {
  if (model.positions.empty()) {
    for_each_attribute_member(
        [&](auto member, const auto& /*none*/) { model.*member = std::move(part.*member); });
    model.positions = std::move(part.positions);
    model.triangles = std::move(part.triangles);
    model.weights = std::move(part.weights);
    model.triangle_materials = std::move(part.triangle_materials);
    return;
  }
  for_each_attribute_member([&](auto member, const auto& none) {
    append_values(part.*member, part, none, model.*member, model);
  });
  const auto append_filled = [](auto& tail, std::size_t tail_size, auto& head,
                                std::size_t head_size) {
    if (head.empty() && tail.empty()) return;
    head.resize(head_size);
    tail.resize(tail_size);
    head.insert(head.end(), tail.begin(), tail.end());
  };
  append_filled(part.weights, part.positions.size(), model.weights, model.positions.size());
  append_filled(part.triangle_materials, part.triangles.size(), model.triangle_materials,
                model.triangles.size());
  append_shifted(part.triangles, model.positions.size(), model.triangles);
  model.positions.insert(model.positions.end(), part.positions.begin(), part.positions.end());
}

void weld_model(Model& model) {
  if (model.triangles.empty()) return;
  const std::vector<bool> is_used = used_by(model.triangles, model.positions.size());
  DistinctValues<SkinWeights> skins;
  DistinctValues<std::array<float, 4>> distinct;
  std::vector<std::uint32_t> numbers(model.positions.size());
  for (std::size_t v = 0; v < numbers.size(); ++v) {
    if (!is_used[v]) continue;
    const std::uint32_t skin = model.weights.empty() ? 0 : skins.number_of(model.weights[v]);
    const Eigen::Vector3f p = model.positions[v] + Eigen::Vector3f::Zero();
    numbers[v] = distinct.number_of({p.x(), p.y(), p.z(), static_cast<float>(skin)});
    model.positions[numbers[v]] = p;
    if (!model.weights.empty()) model.weights[numbers[v]] = model.weights[v];
  }
  const std::size_t count = std::move(distinct).take().size();
  for_each_attribute_member([&](auto member, const auto& /*none*/) {
    if (count < numbers.size() || !(model.*member).corners.empty())
      share_equal_values(model.*member, model.triangles);
  });
  model.positions.resize(count);
  if (!model.weights.empty()) model.weights.resize(count);
  renumber_corners(numbers, model.triangles);
  fold_corners(model);
}

void fold_corners(Model& model) {
  for_each_attribute_member(
      [&](auto member, const auto& none) { fold_attribute(model.*member, model, none); });
}

Status place_parts(std::vector<Model> parts, std::span<const PartPlacement> placements,
                   Model& scene, std::vector<std::string>& warnings) {
  std::vector<std::size_t> uses(parts.size());
  std::size_t added = 0;
  bool has_triangles = false;
  for (const PartPlacement& placement : placements) {
    const Model& part = parts[placement.part];
    if (uses[placement.part]++ > 0) added += part.positions.size() + part.triangles.size();
    has_triangles = has_triangles || !part.triangles.empty();
  }
  if (added > kMostInstancedElements) {
    return Error{
        fmt::format("its {} instances would add {} million vertices and triangles, which is too "
                    "many. Export a part of the scene.",
                    placements.size(), added / 1'000'000)};
  }
  bool drops_points = false;
  for (const PartPlacement& placement : placements) {
    Model& source = parts[placement.part];
    if (has_triangles && source.triangles.empty()) {
      drops_points = drops_points || !source.positions.empty();
      continue;
    }
    Model part = --uses[placement.part] == 0 ? std::move(source) : source;
    transform_model(placement.world_from_part, part);
    append_part(std::move(part), scene);
  }
  if (drops_points) warnings.emplace_back("the points beside its surfaces are left out.");
  return {};
}

Result<std::uint16_t> add_material(ModelMaterial material, Model& scene) {
  constexpr std::size_t kLookBack = 1024;
  const std::size_t count = scene.materials.size();
  for (std::size_t m = count - std::min(count, kLookBack); m < count; ++m) {
    if (scene.materials[m] == material) return static_cast<std::uint16_t>(m);
  }
  if (count >= 0xFFFF) return Error{"it has more than 65535 materials. Export it with fewer."};
  scene.materials.push_back(std::move(material));
  return static_cast<std::uint16_t>(count);
}

void finish_model(Model& model) {
  finish_normals(model);
  drop_unused_materials(model);
  drop_unused_images(model);
}

}  // namespace telemesh
