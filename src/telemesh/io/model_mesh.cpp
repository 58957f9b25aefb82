#include "telemesh/io/model_mesh.h"

#include <algorithm>
#include <map>

#include "telemesh/animation/model_assembly.h"
#include "telemesh/animation/model_colors.h"
#include "telemesh/core/distinct_values.h"
#include "telemesh/core/input_error.h"
#include "telemesh/core/printable.h"
#include "telemesh/geometry/srgb.h"
#include "telemesh/io/character_file.h"
#include "telemesh/media/image_codecs.h"

namespace telemesh {

namespace {

Rgb rgb_of_model_color(const Eigen::Vector4f& color) { return to_rgb(255 * color.head<3>()); }

/// Where a vertex has several, the last corner's.
std::vector<Rgb> colors_at_vertices(const Model& model) {
  const Attribute<Eigen::Vector4f>& colors = model.colors;
  if (colors.empty()) return {};
  std::vector<Rgb> own(model.positions.size(), {255, 255, 255});
  if (colors.corners.empty())
    std::ranges::transform(colors.values, own.begin(), rgb_of_model_color);
  for (std::size_t t = 0; t < colors.corners.size(); ++t) {
    for (std::size_t c = 0; c < 3; ++c)
      own[model.triangles[t][c]] = rgb_of_model_color(colors.values[colors.corners[t][c]]);
  }
  return own;
}

/// Without textures, and as it was bound.
Mesh untextured_mesh(const Model& model) {
  Mesh mesh;
  mesh.positions = model.positions;
  mesh.triangles = model.triangles;
  mesh.colors = colors_at_vertices(model);
  if (!model.uvs.empty()) {
    mesh.uvs.reserve(model.triangles.size());
    for (const auto& [a, b, c] : model.uvs.indices(model.triangles))
      mesh.uvs.push_back({model.uvs.values[a], model.uvs.values[b], model.uvs.values[c]});
  }
  for (const ModelMaterial& material : model.materials) {
    mesh.materials.push_back(
        {material.name, srgb_from_linear(material.base_color.head<3>()), nullptr});
  }
  mesh.triangle_materials = model.triangle_materials;
  return mesh;
}

void add_base_textures(const Model& model, Mesh& mesh, std::vector<std::string>& warnings) {
  std::map<std::uint32_t, std::shared_ptr<const ColorImage>> textures;
  for (std::size_t m = 0; m < model.materials.size() && !mesh.uvs.empty(); ++m) {
    const std::optional<std::uint32_t> number = model.materials[m].image(TextureRole::kBaseColor);
    if (!number) continue;
    const auto [known, is_new] = textures.try_emplace(*number);
    if (is_new) {
      const ModelImage& image = model.images[*number];
      if (Result<ColorImage> pixels = decode_color(image.bytes)) {
        known->second = std::make_shared<const ColorImage>(*std::move(pixels));
      } else {
        warnings.push_back(
            fmt::format("texture {} is left out: it {}.",
                        image.name.empty() ? std::to_string(*number) : printable(image.name, 200),
                        pixels.error().message));
      }
    }
    mesh.materials[m].texture = known->second;
  }
}

/// Materials that only say "grey", as the stand-ins of most programs do, would hide the shape.
void drop_grey_materials(const Model& model, Mesh& mesh) {
  for (std::size_t m = 0; m < mesh.materials.size(); ++m) {
    const auto [darkest, brightest] = std::ranges::minmax(mesh.materials[m].color);
    if (mesh.materials[m].texture || model.materials[m].is_unlit || brightest - darkest >= 16)
      return;
  }
  // White at every vertex says no more.
  if (!mesh.materials.empty() &&
      std::ranges::count(mesh.colors, Rgb{255, 255, 255}) == std::ssize(mesh.colors))
    mesh.colors.clear();
  mesh.materials.clear();
  mesh.triangle_materials.clear();
}

/// A mesh has colours only at vertices, where those of faces would run into each other. So they
/// become materials, if each face has one colour and there are not too many.
void keep_face_colors_apart(const Model& model, Mesh& mesh) {
  if (model.colors.corners.empty() || mesh.colors.empty()) return;
  DistinctValues<std::array<std::uint32_t, 2>> distinct;
  std::vector<Material> materials;
  std::vector<std::uint16_t> numbers;
  for (const auto& [a, b, c] : model.colors.corners) {
    const Eigen::Vector4f& color = model.colors.values[a];
    if (color != model.colors.values[b] || color != model.colors.values[c] ||
        materials.size() >= 0xFFFF)
      return;
    const std::size_t t = numbers.size();
    numbers.push_back(static_cast<std::uint16_t>(distinct.number_of(
        {a, mesh.triangle_materials.empty() ? 0U : mesh.triangle_materials[t]})));
    if (distinct.size() == materials.size()) continue;
    Material& material =
        materials.emplace_back(mesh.materials.empty() ? Material() : *mesh.material_of(t));
    material.color = to_rgb(to_vector(material.color).cwiseProduct(color.head<3>()));
  }
  mesh.colors.clear();
  mesh.materials = std::move(materials);
  mesh.triangle_materials = std::move(numbers);
}

/// The model must have a rig.
Character rigged_as(const Model& model, Mesh mesh) {
  Character character = {
      std::move(mesh), model.rig->skeleton, model.rig->joint_from_mesh, model.weights, {}};
  for (SkinWeights& vertex : character.weights) {
    Eigen::Map<Eigen::Vector4f> shares(vertex.weights.data());
    if (shares.sum() <= 0) shares[0] = 1;
    shares /= shares.sum();
  }
  return character;
}

}  // namespace

Mesh mesh_of(const Model& model, std::vector<std::string>& warnings) {
  Mesh mesh = untextured_mesh(model);
  add_base_textures(model, mesh, warnings);
  drop_grey_materials(model, mesh);
  keep_face_colors_apart(model, mesh);
  if (!model.rig) return mesh;
  return posed_mesh(rigged_as(model, std::move(mesh)), model.rig->skeleton.rest_pose());
}

Model model_of(const Mesh& mesh, int jpeg_quality) {
  Model model;
  model.positions = mesh.positions;
  model.triangles = mesh.triangles;
  for (const Rgb& color : mesh.colors)
    model.colors.values.emplace_back((to_vector(color) / 255).homogeneous());
  DistinctValues<Eigen::Vector2f> uvs;
  for (const auto& [a, b, c] : mesh.uvs)
    model.uvs.corners.push_back({uvs.number_of(a), uvs.number_of(b), uvs.number_of(c)});
  model.uvs.values = std::move(uvs).take();
  fold_corners(model);

  std::map<const ColorImage*, std::uint32_t> images;
  for (const Material& own : mesh.materials) {
    ModelMaterial& material = model.materials.emplace_back();
    material.name = own.name;
    material.base_color.head<3>() = linear_of(to_vector(own.color) / 255);
    if (!own.texture || mesh.uvs.empty()) continue;
    const auto [known, is_new] = images.try_emplace(own.texture.get(), model.images.size());
    if (is_new) model.images.push_back({"", encode_jpeg(*own.texture, jpeg_quality)});
    material.image(TextureRole::kBaseColor) = known->second;
  }
  if (model.materials.size() > 1) model.triangle_materials = mesh.triangle_materials;
  if (model.materials.empty() && !mesh.colors.empty() && !mesh.triangles.empty())
    model.materials.emplace_back();
  for (ModelMaterial& material : model.materials) material.is_unlit = true;
  return model;
}

Character character_of(const Model& model, std::vector<std::string>& warnings) {
  if (!model.rig) {
    throw InputError(
        "the character has no skin: no mesh is bound to joints. Rig it, and export it with "
        "skinning turned on.");
  }
  GltfCharacter plain = {rigged_as(model, untextured_mesh(model)), {}, {}};
  plain.character.clips = model.rig->clips;
  for (const ModelMaterial& material : model.materials)
    plain.surfaces.push_back(surface_of(material));
  for (const ModelImage& image : model.images) plain.images.emplace_back(image.bytes);
  Mesh& mesh = plain.character.mesh;
  mesh.triangle_materials.resize(mesh.triangles.size());
  mesh.materials.resize(std::max<std::size_t>(mesh.materials.size(), 1));
  plain.surfaces.resize(mesh.materials.size());
  return with_textures(std::move(plain), "the character", warnings);
}

}  // namespace telemesh
