#include "telemesh/io/x3d_writer.h"

#include "telemesh/io/model_parts.h"
#include "telemesh/io/number_lists.h"
#include "telemesh/io/xml_text.h"

namespace telemesh {

namespace {

void add_x3d_appearance(const Model& model, const ModelMaterial& material, const std::string& name,
                        OutputSet& files, pugi::xml_node shape) {
  const pugi::xml_node appearance = add_element(shape, "Appearance");
  const bool is_opaque = material.alpha_mode == AlphaMode::kOpaque;
  // A glow that a texture confines must not light all of the shape.
  const bool glows = !material.image(TextureRole::kEmissive);
  add_element(appearance, "Material",
              {{"DEF", name},
               {"diffuseColor", srgb_text(material.base_color.head<3>())},
               {"emissiveColor", glows ? srgb_text(material.emissive) : "0 0 0"},
               {"transparency", fmt::format("{}", is_opaque ? 0 : 1 - material.base_color.w())}});
  if (!shows_texture(model, material)) return;
  const std::string file = files.add_image(model.images[*material.image(TextureRole::kBaseColor)]);
  const char* repeats = material.is_clamped ? "false" : "true";
  // Assimp 5.2 refuses a lone name in quotes, which other readers do not insist on.
  add_element(appearance, "ImageTexture",
              {{"url", file}, {"repeatS", repeats}, {"repeatT", repeats}});
}

void add_x3d_vertices(const Model& shape, pugi::xml_node geometry) {
  add_element(geometry, "Coordinate", {{"point", number_list(shape.positions, 3)}});
  if (!shape.colors.empty()) {
    const bool has_alpha = has_vertex_opacity(shape);
    add_element(geometry, has_alpha ? "ColorRGBA" : "Color",
                {{"color", number_list(shape.colors.values, has_alpha ? 4 : 3)}});
  }
  if (shape.triangles.empty()) return;
  if (!shape.normals.empty())
    add_element(geometry, "Normal", {{"vector", number_list(shape.normals.values, 3)}});
  if (!shape.uvs.empty())
    add_element(geometry, "TextureCoordinate", {{"point", number_list(uvs_from_bottom(shape), 2)}});
}

pugi::xml_node add_x3d_faces(const Model& shape, bool is_solid, pugi::xml_node parent) {
  pugi::xml_node faces =
      add_element(parent, "IndexedFaceSet", {{"solid", is_solid ? "true" : "false"}});
  for (const auto& [name, corners] : {std::pair{"coordIndex", &shape.triangles},
                                      {"normalIndex", &shape.normals.corners},
                                      {"texCoordIndex", &shape.uvs.corners},
                                      {"colorIndex", &shape.colors.corners}}) {
    if (corners->empty()) continue;
    faces.append_attribute(name) = number_list(*corners, 3, {.close = " -1"}).c_str();
  }
  return faces;
}

}  // namespace

std::string encode_x3d(const Model& model, OutputSet& files) {
  pugi::xml_document document;
  const pugi::xml_node root =
      add_element(document, "X3D", {{"profile", "Interchange"}, {"version", "3.3"}});
  add_element(add_element(root, "head"), "meta", {{"name", "generator"}, {"content", "telemesh"}});
  const pugi::xml_node scene = add_element(root, "Scene");
  const std::vector<std::string> names =
      material_names(model, [](char c) { return c == '-' || c == '\x80'; });
  for (const ModelPart& part : parts_of(model)) {
    const pugi::xml_node shape = add_element(scene, "Shape");
    bool is_solid = false;
    if (!model.materials.empty()) {
      const ModelMaterial& material = model.materials[part.material];
      add_x3d_appearance(model, material, names[part.material], files, shape);
      is_solid = !material.is_double_sided;
    } else {
      // A shape without a material is not lit, and shows as a white blot.
      add_element(add_element(shape, "Appearance"), "Material");
    }
    add_x3d_vertices(part.shape, model.triangles.empty()
                                     ? add_element(shape, "PointSet")
                                     : add_x3d_faces(part.shape, is_solid, shape));
  }
  return xml_text(document);
}

}  // namespace telemesh
