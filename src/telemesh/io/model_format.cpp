#include "telemesh/io/model_format.h"

#include <algorithm>

#include "telemesh/animation/drawable_model.h"
#include "telemesh/io/files.h"
#include "telemesh/io/model_parts.h"

namespace telemesh {

namespace {

/// What telemesh writes in a format, beyond triangles.
struct FormatPowers {
  /// A letter for each TextureRole: base colour, normal, metal and roughness, occlusion, emissive.
  std::string_view textures;
  bool has_materials = true;
  bool has_finish = false;
  bool has_vertex_opacity = true;
  /// Whether a material's colour multiplies its texture.
  bool has_tints = true;
};

FormatPowers powers_of(ModelFormat format) {
  switch (format) {
    case ModelFormat::kStl:
      return {.textures = "-----", .has_materials = false};
    case ModelFormat::kPly:
      return {.textures = "b----", .has_materials = false};
    case ModelFormat::kObj:
      return {.textures = "bn--e", .has_finish = true, .has_vertex_opacity = false};
    case ModelFormat::kCollada:
      return {.textures = "b---e", .has_tints = false};
    case ModelFormat::kX3d:
      return {.textures = "b----", .has_tints = false};
    default:
      return {.textures = "bnmoe", .has_finish = true};
  }
}

void list_lost_looks(const Model& model, const FormatPowers& powers,
                     std::vector<std::string>& lost) {
  constexpr std::array<const char*, kTextureRoleCount> kMaps = {
      "the textures", "the normal maps", "the maps of metal and roughness", "the occlusion maps",
      "the emissive maps"};
  const auto lose_if_any = [&](const char* what, const auto& has) {
    if (std::ranges::any_of(model.materials, has)) lost.emplace_back(what);
  };
  for (std::size_t role = 0; role < kMaps.size(); ++role) {
    if (powers.textures[role] != '-') continue;
    lose_if_any(kMaps[role], [&](const ModelMaterial& m) { return m.images[role].has_value(); });
  }
  if (!powers.has_materials) {
    lose_if_any("the materials", [&](const ModelMaterial& m) {
      return model.materials.size() > 1 || !m.base_color.isOnes(0) || !m.emissive.isZero(0) ||
             m.metallic != 0;
    });
    return;
  }
  if (!powers.has_finish) {
    lose_if_any("metalness and roughness",
                [](const ModelMaterial& m) { return m.metallic != 0 || m.roughness != 1; });
  }
  if (!powers.has_tints) {
    lose_if_any("the tints of textures", [&](const ModelMaterial& m) {
      return shows_texture(model, m) && !m.base_color.head<3>().isOnes(0);
    });
  }
  if (!powers.has_vertex_opacity && has_vertex_opacity(model))
    lost.emplace_back("the opacity of vertices");
}

/// PLY has values only at vertices, but for the texture coordinates that some programs read.
void fit_to_ply(Model& model, bool keeps_order, std::vector<std::string>& lost) {
  if (!keeps_order) {
    split_seams(model);
    return;
  }
  const auto drop_if_at_corners = [&](auto& attribute, const char* what) {
    if (attribute.corners.empty()) return;
    attribute = {};
    lost.emplace_back(what);
  };
  drop_if_at_corners(model.normals, "normals with creases, in the vertices' order");
  drop_if_at_corners(model.colors, "colours with seams, in the vertices' order");
}

}  // namespace

std::optional<ModelFormat> model_format_of(const std::filesystem::path& path) {
  using enum ModelFormat;
  constexpr std::array<std::pair<std::string_view, ModelFormat>, 10> kFormats = {
      {{".ply", kPly},
       {".obj", kObj},
       {".glb", kGlb},
       {".gltf", kGltf},
       {".stl", kStl},
       {".dae", kCollada},
       {".x3d", kX3d},
       {".usd", kUsd},
       {".usda", kUsd},
       {".usdz", kUsd}}};
  const std::string extension = extension_of(path);
  for (const auto& [known, format] : kFormats) {
    if (known == extension) return format;
  }
  return std::nullopt;
}

std::vector<std::string> fit_to_format(Model& model, ModelFormat format, bool shares_its_file,
                                       bool keeps_order) {
  std::vector<std::string> lost;
  if (model.rig && (!is_gltf_format(format) || shares_its_file)) {
    lost.emplace_back("the skeleton and the skin weights");
    if (!model.rig->clips.empty()) lost.emplace_back("the animations");
    stand_at_rest(model);
  } else if (!model.rig && !model.weights.empty()) {
    lost.emplace_back("the skin weights");
  }
  list_lost_looks(model, powers_of(format), lost);
  if (format == ModelFormat::kStl) {
    if (!model.normals.empty()) lost.emplace_back("the normals of vertices");
    if (!model.uvs.empty()) lost.emplace_back("the texture coordinates");
    if (!model.colors.empty()) lost.emplace_back("the colours");
  }
  if (format == ModelFormat::kX3d && model.triangles.empty() && !model.normals.empty())
    lost.emplace_back("the normals of points");
  if (format == ModelFormat::kPly) fit_to_ply(model, keeps_order, lost);
  if (format == ModelFormat::kObj && !model.colors.corners.empty()) split_seams(model);
  return lost;
}

}  // namespace telemesh
