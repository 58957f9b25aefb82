#include "telemesh/animation/model.h"

#include <fmt/format.h>
#include <algorithm>

namespace telemesh {

namespace {

std::optional<Error> find_index_fault(const std::vector<Triangle>& triangles, std::size_t count,
                                      std::string_view what) {
  for (std::size_t t = 0; t < triangles.size(); ++t) {
    const std::uint32_t largest = std::max({triangles[t][0], triangles[t][1], triangles[t][2]});
    if (largest >= count) {
      return Error{fmt::format("triangle {} has an index out of range: {} {}, of {}", t, what,
                               largest, count)};
    }
  }
  return {};
}

template <typename Value>
std::optional<Error> find_number_fault(const std::vector<Value>& values, std::string_view what) {
  for (std::size_t i = 0; i < values.size(); ++i) {
    if (!values[i].allFinite())
      return Error{fmt::format("{} {} has a coordinate that is not a finite number", what, i)};
  }
  return {};
}

template <typename Value>
std::optional<Error> find_attribute_fault(const Attribute<Value>& attribute, const Model& model,
                                          std::string_view what) {
  const bool fits = attribute.corners.empty()
                        ? attribute.empty() || attribute.values.size() == model.positions.size()
                        : attribute.corners.size() == model.triangles.size();
  if (!fits) return Error{fmt::format("there is not one {} for each vertex or corner", what)};
  if (auto fault = find_index_fault(attribute.corners, attribute.values.size(), what)) return fault;
  return find_number_fault(attribute.values, what);
}

std::optional<Error> find_material_fault(const Model& model) {
  if (!model.triangle_materials.empty() &&
      (model.triangle_materials.size() != model.triangles.size() ||
       std::ranges::max(model.triangle_materials) >= model.materials.size())) {
    return Error{"a triangle has a material that does not exist"};
  }
  for (const ModelMaterial& material : model.materials) {
    if (!material.base_color.allFinite() || !material.emissive.allFinite() ||
        !std::isfinite(material.metallic + material.roughness + material.alpha_cutoff)) {
      return Error{"a material has a number that is not finite"};
    }
    for (const std::optional<std::uint32_t>& image : material.images) {
      if (image && *image >= model.images.size())
        return Error{"a material has an image that does not exist"};
    }
  }
  return {};
}

std::optional<Error> find_skin_fault(const Model& model) {
  if ((model.rig || !model.weights.empty()) && model.weights.size() != model.positions.size()) {
    return Error{"there are not skin weights for each vertex"};
  }
  for (std::size_t v = 0; v < model.weights.size(); ++v) {
    const SkinWeights& skin = model.weights[v];
    if (!std::ranges::all_of(skin.weights,
                             [](float weight) { return std::isfinite(weight) && weight >= 0; })) {
      return Error{fmt::format("vertex {} has a skin weight that is negative or not finite", v)};
    }
    if (model.rig && std::ranges::max(skin.joints) >= model.rig->skeleton.size()) {
      return Error{fmt::format("vertex {} follows a joint that does not exist", v)};
    }
  }
  if (!model.rig) return {};
  const ModelRig& rig = *model.rig;
  if (rig.joint_from_mesh.size() != rig.skeleton.size() ||
      !std::ranges::all_of(rig.joint_from_mesh,
                           [](const Eigen::Affine3f& bind) { return bind.matrix().allFinite(); })) {
    return Error{"there is not a finite bind matrix for each joint"};
  }
  for (const Clip& clip : rig.clips) {
    if (auto fault = find_fault(clip, rig.skeleton)) return fault;
  }
  return {};
}

}  // namespace

std::optional<Error> find_fault(const Model& model) {
  if (auto fault = find_index_fault(model.triangles, model.positions.size(), "vertex"))
    return fault;
  if (auto fault = find_number_fault(model.positions, "vertex")) return fault;
  if (auto fault = find_attribute_fault(model.normals, model, "normal")) return fault;
  if (auto fault = find_attribute_fault(model.uvs, model, "texture coordinate")) return fault;
  if (auto fault = find_attribute_fault(model.colors, model, "colour")) return fault;
  if (auto fault = find_material_fault(model)) return fault;
  return find_skin_fault(model);
}

}  // namespace telemesh
