#pragma once

// The answer that describes a model to draw. README.md has its layout.

#include "answers.h"
#include "telemesh/animation/drawable_model.h"
#include "telemesh/animation/model_colors.h"
#include "telemesh/codec/model_frame.h"
#include "telemesh/playback/shared_floor.h"

namespace telemesh {

inline std::string json_material(const ModelMaterial& material) {
  constexpr std::array<std::string_view, 3> kAlphaModes = {"opaque", "mask", "blend"};
  std::vector<std::string> images;
  for (const std::optional<std::uint32_t>& image : material.images)
    images.push_back(image ? std::to_string(*image) : "null");
  return fmt::format(
      R"({{"baseColor":{},"emissive":{},"metallic":{},"roughness":{},"alphaMode":"{}",)"
      R"("alphaCutoff":{},"isUnlit":{},"isClamped":{},"images":{}}})",
      json_list(material.base_color), json_list(material.emissive), material.metallic,
      material.roughness, kAlphaModes[static_cast<std::size_t>(material.alpha_mode)],
      material.alpha_cutoff, material.is_unlit, material.is_clamped, json_list(images));
}

inline std::string json_appearance(const Model& model,
                                   const std::vector<MaterialRun>& material_runs,
                                   std::span<const ModelFrame::SharedImage> shared_images) {
  std::vector<std::string> materials;
  for (const ModelMaterial& material : model.materials)
    materials.push_back(json_material(material));
  std::vector<std::string> runs;
  for (const MaterialRun& run : material_runs) {
    runs.push_back(fmt::format(R"({{"material":{},"first":{},"count":{}}})", run.material,
                               run.first, run.count));
  }
  std::vector<std::string> images;
  for (const ModelImage& image : model.images)
    images.push_back(fmt::format(R"({{"bytes":{}}})", json_span(image.bytes)));
  for (const ModelFrame::SharedImage& image : shared_images)
    images[image.index] = fmt::format(R"({{"asset":{}}})", json_asset_name(image.asset));
  return fmt::format(R"("materials":{},"runs":{},"images":{})", json_list(materials),
                     json_list(runs), json_list(images));
}

/// All but the rig, of a model with split seams that stands on the floor by `box`. They point into
/// it, and are valid until the next call.
inline std::string drawn_model_members(const Model& model, const std::vector<MaterialRun>& runs,
                                       std::span<const ModelFrame::SharedImage> shared_images,
                                       const Eigen::AlignedBox3f& box) {
  static std::vector<Eigen::Vector4f> colors;
  colors = model.colors.values;
  for (Eigen::Vector4f& color : colors) color.head<3>() = linear_of(color.head<3>());
  return fmt::format(
      R"("positions":{},"indices":{},"normals":{},"uvs":{},"colors":{},{},"floorFromWorld":{},"scale":{})",
      json_span(model.positions), json_span(model.triangles), json_span(model.normals.values),
      json_span(model.uvs.values), json_span(colors), json_appearance(model, runs, shared_images),
      json_list(floor_from_model(box).matrix()), scale_on_floor(box));
}

}  // namespace telemesh
