#include "telemesh/io/obj_writer.h"

#include <fmt/compile.h>

#include <algorithm>

#include "telemesh/io/model_parts.h"
#include "telemesh/io/number_lists.h"

namespace telemesh {

namespace {

/// A white material that does nothing is left out, since many readers let it hide vertex colours.
bool needs_library(const Model& model) {
  return !model.triangles.empty() &&
         (model.materials.size() > 1 ||
          std::ranges::any_of(model.materials, [&](const ModelMaterial& material) {
            ModelMaterial plain;
            plain.is_unlit = material.is_unlit;
            return model.colors.empty() || material != plain;
          }));
}

std::string mtl_material(const Model& model, const ModelMaterial& material, OutputSet& files) {
  std::string text =
      fmt::format("Kd {}\nKs 0 0 0\nillum 1\n", srgb_text(material.base_color.head<3>()));
  if (!material.emissive.isZero(0)) text += fmt::format("Ke {}\n", srgb_text(material.emissive));
  if (material.alpha_mode != AlphaMode::kOpaque)
    text += fmt::format("d {}\n", material.base_color.w());
  if (material.metallic != 0) text += fmt::format("Pm {}\n", material.metallic);
  if (material.roughness != 1) text += fmt::format("Pr {}\n", material.roughness);
  for (const auto& [role, statement] : {std::pair{TextureRole::kBaseColor, "map_Kd"},
                                        {TextureRole::kEmissive, "map_Ke"},
                                        {TextureRole::kNormal, "norm"}}) {
    if (!shows_texture(model, material, role)) continue;
    text += fmt::format("{} {}{}\n", statement, material.is_clamped ? "-clamp on " : "",
                        files.add_image(model.images[*material.image(role)]));
  }
  return text;
}

void add_obj_vertices(const Model& model, std::string& text) {
  const auto out = std::back_inserter(text);
  for (std::size_t v = 0; v < model.positions.size(); ++v) {
    const Eigen::Vector3f& p = model.positions[v];
    fmt::format_to(out, FMT_COMPILE("v {} {} {}"), p.x(), p.y(), p.z());
    if (!model.colors.empty()) {
      const Eigen::Vector4f& color = model.colors.values[v];
      fmt::format_to(out, " {:.6g} {:.6g} {:.6g}", color.x(), color.y(), color.z());
    }
    text += '\n';
  }
  for (const Eigen::Vector3f& n : model.normals.values)
    fmt::format_to(out, FMT_COMPILE("vn {:.6g} {:.6g} {:.6g}\n"), n.x(), n.y(), n.z());
  for (const Eigen::Vector2f& uv : model.uvs.values)
    fmt::format_to(out, FMT_COMPILE("vt {} {}\n"), uv.x(), 1 - uv.y());
}

/// `names` is empty if there is no library.
void add_obj_faces(const Model& model, std::span<const std::string> names, std::string& text) {
  const auto out = std::back_inserter(text);
  const std::vector<Triangle>& uvs = model.uvs.indices(model.triangles);
  const std::vector<Triangle>& normals = model.normals.indices(model.triangles);
  std::optional<std::size_t> current;
  for (std::size_t t = 0; t < model.triangles.size(); ++t) {
    const std::size_t material = model.triangle_materials.empty() ? 0 : model.triangle_materials[t];
    if (!names.empty() && material != current) fmt::format_to(out, "usemtl {}\n", names[material]);
    current = material;
    text += 'f';
    for (int corner = 0; corner < 3; ++corner) {
      fmt::format_to(out, FMT_COMPILE(" {}"), model.triangles[t][corner] + 1);
      if (!model.uvs.empty() || !model.normals.empty()) text += '/';
      if (!model.uvs.empty()) fmt::format_to(out, FMT_COMPILE("{}"), uvs[t][corner] + 1);
      if (!model.normals.empty()) fmt::format_to(out, FMT_COMPILE("/{}"), normals[t][corner] + 1);
    }
    text += '\n';
  }
}

}  // namespace

std::string encode_obj(const Model& model, OutputSet& files) {
  std::string text = "# telemesh: metres, +Y up\n";
  std::vector<std::string> names;
  if (needs_library(model)) {
    names = material_names(model, [](char c) { return c != ' ' && c != '#' && c != '\\'; });
    std::string library;
    for (std::size_t m = 0; m < names.size(); ++m)
      library +=
          fmt::format("newmtl {}\n{}", names[m], mtl_material(model, model.materials[m], files));
    text += fmt::format("mtllib {}\n", files.add(".mtl", library));
  }
  add_obj_vertices(model, text);
  add_obj_faces(model, names, text);
  return text;
}

void write_obj(const std::filesystem::path& path, const Mesh& mesh) {
  OutputSet files;
  OutputFile& obj = files.begin(path);
  obj.write(encode_obj(exported_model(mesh), files));
  files.commit();
}

}  // namespace telemesh
