#include "telemesh/io/collada_writer.h"

#include <set>

#include "telemesh/io/model_parts.h"
#include "telemesh/io/number_lists.h"
#include "telemesh/io/xml_text.h"

namespace telemesh {

namespace {

/// The colours that textures take the place of.
constexpr std::array kColladaRoles = {TextureRole::kEmissive, TextureRole::kBaseColor};

void add_collada_images(const Model& model, OutputSet& files, pugi::xml_node root) {
  std::set<std::uint32_t> shown;
  for (const ModelMaterial& material : model.materials) {
    for (const TextureRole role : kColladaRoles) {
      if (shows_texture(model, material, role)) shown.insert(*material.image(role));
    }
  }
  if (shown.empty()) return;
  const pugi::xml_node library = add_element(root, "library_images");
  for (const std::uint32_t image : shown) {
    add_element(add_element(library, "image", {{"id", fmt::format("image{}", image)}}), "init_from",
                {}, files.add_image(model.images[image]));
  }
}

/// Returns the sampler's name.
std::string add_collada_sampler(const ModelMaterial& material, TextureRole role,
                                pugi::xml_node profile) {
  const std::string name = fmt::format("map{}", static_cast<int>(role));
  const pugi::xml_node surface = add_element(
      add_element(profile, "newparam", {{"sid", name + "-surface"}}), "surface", {{"type", "2D"}});
  add_element(surface, "init_from", {}, fmt::format("image{}", *material.image(role)));
  const pugi::xml_node sampler =
      add_element(add_element(profile, "newparam", {{"sid", name + "-sampler"}}), "sampler2D");
  add_element(sampler, "source", {}, name + "-surface");
  for (const char* axis : {"wrap_s", "wrap_t"}) {
    if (material.is_clamped) add_element(sampler, axis, {}, "CLAMP");
  }
  return name + "-sampler";
}

void add_collada_effect(const Model& model, const ModelMaterial& material, pugi::xml_node effect) {
  pugi::xml_node profile = add_element(effect, "profile_COMMON");
  const pugi::xml_node technique = add_element(profile, "technique", {{"sid", "common"}});
  const pugi::xml_node shader = add_element(technique, "lambert");
  for (const TextureRole role : kColladaRoles) {
    const bool is_base = role == TextureRole::kBaseColor;
    const pugi::xml_node slot = add_element(shader, is_base ? "diffuse" : "emission");
    if (shows_texture(model, material, role)) {
      add_element(slot, "texture",
                  {{"texture", add_collada_sampler(material, role, profile)}, {"texcoord", "UV"}});
    } else {
      add_element(slot, "color", {},
                  srgb_text(is_base ? material.base_color.head<3>() : material.emissive) + " 1");
    }
  }
  if (material.alpha_mode != AlphaMode::kOpaque && material.base_color.w() < 1) {
    add_element(add_element(shader, "transparent", {{"opaque", "A_ONE"}}), "color", {},
                fmt::format("1 1 1 {}", material.base_color.w()));
    add_element(add_element(shader, "transparency"), "float", {}, "1");
  }
  // The schema wants it after the samplers.
  profile.append_move(technique);
  if (!material.is_double_sided) return;
  add_element(add_element(add_element(profile, "extra"), "technique", {{"profile", "GOOGLEEARTH"}}),
              "double_sided", {}, "1");
}

void add_collada_materials(const Model& model, pugi::xml_node root) {
  if (model.materials.empty()) return;
  const pugi::xml_node effects = add_element(root, "library_effects");
  const pugi::xml_node materials = add_element(root, "library_materials");
  const std::vector<std::string> names = material_names(model, [](char) { return true; });
  for (std::size_t m = 0; m < names.size(); ++m) {
    add_collada_effect(model, model.materials[m],
                       add_element(effects, "effect", {{"id", fmt::format("effect{}", m)}}));
    add_element(add_element(materials, "material",
                            {{"id", fmt::format("material{}", m)}, {"name", names[m]}}),
                "instance_effect", {{"url", fmt::format("#effect{}", m)}});
  }
}

/// `fields` has a letter for each number of a value.
template <typename Value>
void add_collada_source(const std::string& id, const std::vector<Value>& values,
                        std::string_view fields, pugi::xml_node mesh) {
  const pugi::xml_node source = add_element(mesh, "source", {{"id", id}});
  add_element(source, "float_array",
              {{"id", id + "-array"}, {"count", std::to_string(values.size() * fields.size())}},
              number_list(values, static_cast<int>(fields.size())));
  const pugi::xml_node accessor = add_element(add_element(source, "technique_common"), "accessor",
                                              {{"source", "#" + id + "-array"},
                                               {"count", std::to_string(values.size())},
                                               {"stride", std::to_string(fields.size())}});
  for (const char field : fields)
    add_element(accessor, "param", {{"name", std::string(1, field)}, {"type", "float"}});
}

void add_collada_mesh(const Model& shape, const std::string& id, bool has_material,
                      pugi::xml_node mesh) {
  struct Input {
    const char* semantic;
    std::string source;
    const std::vector<Triangle>* corners;
  };
  std::vector<Input> inputs = {{"VERTEX", id + "-vertices", &shape.triangles}};
  const auto add_attribute = [&](const char* semantic, const auto& attribute, const auto& values,
                                 std::string_view fields) {
    if (attribute.empty()) return;
    inputs.push_back({semantic, id + "-" + semantic, &attribute.indices(shape.triangles)});
    add_collada_source(inputs.back().source, values, fields, mesh);
  };
  add_collada_source(id + "-positions", shape.positions, "XYZ", mesh);
  add_attribute("NORMAL", shape.normals, shape.normals.values, "XYZ");
  add_attribute("TEXCOORD", shape.uvs, uvs_from_bottom(shape), "ST");
  add_attribute("COLOR", shape.colors, shape.colors.values, "RGBA");
  add_element(add_element(mesh, "vertices", {{"id", id + "-vertices"}}), "input",
              {{"semantic", "POSITION"}, {"source", "#" + id + "-positions"}});

  pugi::xml_node triangles =
      add_element(mesh, "triangles", {{"count", std::to_string(shape.triangles.size())}});
  if (has_material) triangles.append_attribute("material") = "surface";
  for (std::size_t i = 0; i < inputs.size(); ++i) {
    pugi::xml_node input = add_element(triangles, "input",
                                       {{"semantic", inputs[i].semantic},
                                        {"source", "#" + inputs[i].source},
                                        {"offset", std::to_string(i)}});
    if (i > 0) input.append_attribute("set") = 0;
  }
  std::vector<std::array<std::uint32_t, 4>> corners(3 * shape.triangles.size());
  for (std::size_t c = 0; c < corners.size(); ++c) {
    for (std::size_t i = 0; i < inputs.size(); ++i)
      corners[c][i] = (*inputs[i].corners)[c / 3][c % 3];
  }
  add_element(triangles, "p", {}, number_list(corners, static_cast<int>(inputs.size())));
}

void bind_collada_material(const ModelPart& part, pugi::xml_node instance) {
  const pugi::xml_node binding = add_element(
      add_element(add_element(instance, "bind_material"), "technique_common"), "instance_material",
      {{"symbol", "surface"}, {"target", fmt::format("#material{}", part.material)}});
  if (part.shape.uvs.empty()) return;
  add_element(binding, "bind_vertex_input",
              {{"semantic", "UV"}, {"input_semantic", "TEXCOORD"}, {"input_set", "0"}});
}

void add_collada_asset(pugi::xml_node root) {
  const pugi::xml_node asset = add_element(root, "asset");
  add_element(add_element(asset, "contributor"), "authoring_tool", {}, "telemesh");
  // The schema asks for dates, and files must repeat.
  for (const char* date : {"created", "modified"})
    add_element(asset, date, {}, "1970-01-01T00:00:00Z");
  add_element(asset, "unit", {{"name", "meter"}, {"meter", "1"}});
  add_element(asset, "up_axis", {}, "Y_UP");
}

}  // namespace

std::string encode_collada(const Model& model, OutputSet& files) {
  pugi::xml_document document;
  const pugi::xml_node root = add_element(
      document, "COLLADA",
      {{"xmlns", "http://www.collada.org/2005/11/COLLADASchema"}, {"version", "1.4.1"}});
  add_collada_asset(root);
  add_collada_images(model, files, root);
  add_collada_materials(model, root);
  const pugi::xml_node geometries = add_element(root, "library_geometries");
  const pugi::xml_node scene =
      add_element(add_element(root, "library_visual_scenes"), "visual_scene", {{"id", "scene"}});
  for (const ModelPart& part : parts_of(model)) {
    const std::string id = fmt::format("part{}", part.material);
    add_collada_mesh(part.shape, id, !model.materials.empty(),
                     add_element(add_element(geometries, "geometry", {{"id", id}}), "mesh"));
    const pugi::xml_node instance =
        add_element(add_element(scene, "node", {{"id", id + "-node"}, {"name", id}}),
                    "instance_geometry", {{"url", "#" + id}});
    if (!model.materials.empty()) bind_collada_material(part, instance);
  }
  add_element(add_element(root, "scene"), "instance_visual_scene", {{"url", "#scene"}});
  return xml_text(document);
}

}  // namespace telemesh
