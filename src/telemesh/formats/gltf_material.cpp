#include "telemesh/formats/gltf_material.h"

#include <algorithm>

#include "telemesh/geometry/srgb.h"

namespace telemesh {
namespace {

tinygltf::Value extension_named(const tinygltf::ExtensionMap& extensions, const std::string& name) {
  const auto found = extensions.find(name);
  return found != extensions.end() ? found->second : tinygltf::Value();
}

double element_of(const tinygltf::Value& array, int index, double fallback) {
  return index < static_cast<int>(array.ArrayLen()) ? gltf_number(array.Get(index), fallback)
                                                    : fallback;
}

void read_texture_transform(const tinygltf::Value& transform, GltfMaterial& material) {
  const auto pair_of = [&](const char* key, double fallback) -> Eigen::Vector2f {
    const tinygltf::Value& array = gltf_member(transform, key);
    return Eigen::Vector2d(element_of(array, 0, fallback), element_of(array, 1, fallback))
        .cast<float>();
  };
  // The angle is counter-clockwise in an image whose y points down.
  const auto angle = static_cast<float>(-gltf_number(gltf_member(transform, "rotation"), 0));
  material.image_from_uv = Eigen::Translation2f(pair_of("offset", 0)) * Eigen::Rotation2Df(angle) *
                           Eigen::Scaling(pair_of("scale", 1));
  material.uv_set = gltf_index(gltf_member(transform, "texCoord"), material.uv_set);
}

Result<GltfMaterial> read_material(const GltfDocument& document, const tinygltf::Material& source) {
  const tinygltf::TextureInfo& info = source.pbrMetallicRoughness.baseColorTexture;
  const std::vector<double>& base = source.pbrMetallicRoughness.baseColorFactor;
  Eigen::Vector4d factor =
      base.size() == 4 ? Eigen::Vector4d(base.data()) : Eigen::Vector4d::Ones();
  const tinygltf::Value glossy =
      extension_named(source.extensions, "KHR_materials_pbrSpecularGlossiness");
  for (int c = 0; c < 4; ++c) {
    factor[c] =
        std::clamp(element_of(gltf_member(glossy, "diffuseFactor"), c, factor[c]), 0.0, 1.0);
  }
  GltfMaterial material;
  material.material = {source.name, srgb_from_linear(factor.head<3>().cast<float>()), nullptr};
  if (source.alphaMode == "MASK" || source.alphaMode == "BLEND") {
    const double cutoff = source.alphaMode == "MASK" ? source.alphaCutoff : 0.5;
    material.surface.least_alpha = static_cast<float>(cutoff / std::max(factor[3], 1e-3));
  }

  const int index =
      gltf_index(gltf_member(gltf_member(glossy, "diffuseTexture"), "index"), info.index);
  if (index < 0) return material;
  const tinygltf::Texture* texture = gltf_item(document.model.textures, index);
  if (texture == nullptr) return gltf_damage("texture {} does not exist", index);
  const tinygltf::Value webp = extension_named(texture->extensions, "EXT_texture_webp");
  const int image = gltf_index(gltf_member(webp, "source"), texture->source);
  if (image >= std::ssize(document.images)) return gltf_damage("image {} does not exist", image);
  if (image >= 0) material.surface.image = static_cast<std::size_t>(image);
  material.uv_set = info.texCoord;
  read_texture_transform(extension_named(info.extensions, "KHR_texture_transform"), material);
  return material;
}

}  // namespace

Result<std::vector<GltfMaterial>> read_gltf_materials(const GltfDocument& document) {
  std::vector<GltfMaterial> materials;
  for (const tinygltf::Material& source : document.model.materials) {
    Result<GltfMaterial> material = read_material(document, source);
    if (!material) return material.error();
    materials.push_back(*std::move(material));
  }
  materials.emplace_back();
  return materials;
}

}  // namespace telemesh
