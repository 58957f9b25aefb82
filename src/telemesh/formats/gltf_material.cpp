#include "telemesh/formats/gltf_material.h"

#include <algorithm>

#include "telemesh/core/printable.h"
#include "telemesh/geometry/srgb.h"

namespace telemesh {

namespace {

double element_of(const tinygltf::Value& array, int index, double fallback) {
  return index < static_cast<int>(array.ArrayLen()) ? gltf_number(array.Get(index), fallback)
                                                    : fallback;
}

float gltf_share(double value) { return static_cast<float>(std::clamp(value, 0.0, 1.0)); }

/// Which texture a material uses for one role, and how.
struct GltfTextureUse {
  int texture = -1;
  int uv_set = 0;
  const tinygltf::Value* transform = nullptr;
};

template <typename Info>
GltfTextureUse texture_use(const Info& info) {
  const tinygltf::Value& transform = gltf_extension(info.extensions, "KHR_texture_transform");
  return {info.index, gltf_index(gltf_member(transform, "texCoord"), info.texCoord), &transform};
}

GltfTextureUse texture_use(const tinygltf::Value& info) {
  return {gltf_index(gltf_member(info, "index")), gltf_index(gltf_member(info, "texCoord"), 0),
          &gltf_member(gltf_member(info, "extensions"), "KHR_texture_transform")};
}

Eigen::Affine2f read_texture_transform(const tinygltf::Value& transform) {
  const auto pair_of = [&](const char* key, double fallback) -> Eigen::Vector2f {
    const tinygltf::Value& array = gltf_member(transform, key);
    return Eigen::Vector2d(element_of(array, 0, fallback), element_of(array, 1, fallback))
        .cast<float>();
  };
  // The angle is counter-clockwise in an image whose y points down.
  const auto angle = static_cast<float>(-gltf_number(gltf_member(transform, "rotation"), 0));
  return Eigen::Translation2f(pair_of("offset", 0)) * Eigen::Rotation2Df(angle) *
         Eigen::Scaling(pair_of("scale", 1));
}

ModelMaterial read_factors(const tinygltf::Material& source, const tinygltf::Value& glossy) {
  const tinygltf::PbrMetallicRoughness& surface = source.pbrMetallicRoughness;
  ModelMaterial material;
  material.name = source.name;
  for (int c = 0; c < 4; ++c) {
    const double* base = gltf_item(surface.baseColorFactor, c);
    material.base_color[c] = gltf_share(
        element_of(gltf_member(glossy, "diffuseFactor"), c, base != nullptr ? *base : 1));
    if (const double* emissive = gltf_item(source.emissiveFactor, c); emissive != nullptr && c < 3)
      material.emissive[c] = gltf_share(*emissive);
  }
  material.metallic = glossy.IsObject() ? 0 : gltf_share(surface.metallicFactor);
  material.roughness =
      gltf_share(glossy.IsObject() ? 1 - gltf_number(gltf_member(glossy, "glossinessFactor"), 1)
                                   : surface.roughnessFactor);
  if (source.alphaMode == "MASK") material.alpha_mode = AlphaMode::kMask;
  if (source.alphaMode == "BLEND") material.alpha_mode = AlphaMode::kBlend;
  material.alpha_cutoff = static_cast<float>(source.alphaCutoff);
  material.is_double_sided = source.doubleSided;
  material.is_unlit = source.extensions.contains("KHR_materials_unlit");
  return material;
}

void note_dropped_sampling(const tinygltf::Sampler& sampler, std::vector<std::string>& dropped) {
  if (sampler.wrapS == TINYGLTF_TEXTURE_WRAP_MIRRORED_REPEAT || sampler.wrapS != sampler.wrapT) {
    dropped.emplace_back("mirrored or one-way repeat");
  }
  if (sampler.magFilter == TINYGLTF_TEXTURE_FILTER_NEAREST) dropped.emplace_back("NEAREST filter");
}

void note_dropped_factors(const tinygltf::Material& source, std::vector<std::string>& dropped) {
  if (source.normalTexture.scale != 1) dropped.emplace_back("normal scale");
  if (source.occlusionTexture.strength != 1) dropped.emplace_back("occlusion strength");
  for (const auto& [name, value] : source.extensions) {
    if (name != "KHR_materials_unlit" && name != "KHR_materials_pbrSpecularGlossiness")
      dropped.push_back(printable(name, 60));
  }
}

/// The first texture decides the coordinates, since a model has one set.
Status read_textures(const GltfDocument& document,
                     const std::array<GltfTextureUse, kTextureRoleCount>& uses,
                     GltfMaterial& material) {
  bool is_first = true;
  for (std::size_t role = 0; role < uses.size(); ++role) {
    const GltfTextureUse& use = uses[role];
    if (use.texture < 0) continue;
    const tinygltf::Texture* texture = gltf_item(document.model.textures, use.texture);
    if (texture == nullptr) return gltf_damage("texture {} does not exist", use.texture);
    const int image =
        gltf_index(gltf_member(gltf_extension(texture->extensions, "EXT_texture_webp"), "source"),
                   texture->source);
    if (image >= std::ssize(document.images)) return gltf_damage("image {} does not exist", image);
    const tinygltf::Sampler* sampler = gltf_item(document.model.samplers, texture->sampler);
    if (sampler != nullptr) note_dropped_sampling(*sampler, material.dropped);
    if (std::exchange(is_first, false)) {
      material.uv_set = use.uv_set;
      material.image_from_uv = read_texture_transform(*use.transform);
      material.whole.is_clamped = sampler != nullptr &&
                                  sampler->wrapS == TINYGLTF_TEXTURE_WRAP_CLAMP_TO_EDGE &&
                                  sampler->wrapT == sampler->wrapS;
    }
    if (use.uv_set != material.uv_set ||
        !read_texture_transform(*use.transform).isApprox(material.image_from_uv)) {
      material.drops_textures = true;
    } else if (image >= 0) {
      material.whole.images[role] = static_cast<std::uint32_t>(image);
    }
  }
  return {};
}

Result<GltfMaterial> read_material(const GltfDocument& document, const tinygltf::Material& source) {
  const tinygltf::Value& glossy =
      gltf_extension(source.extensions, "KHR_materials_pbrSpecularGlossiness");
  const tinygltf::PbrMetallicRoughness& surface = source.pbrMetallicRoughness;
  GltfMaterial material;
  material.whole = read_factors(source, glossy);
  note_dropped_factors(source, material.dropped);
  const Status status = read_textures(
      document,
      {glossy.Has("diffuseTexture") ? texture_use(glossy.Get("diffuseTexture"))
                                    : texture_use(surface.baseColorTexture),
       texture_use(source.normalTexture), texture_use(surface.metallicRoughnessTexture),
       texture_use(source.occlusionTexture), texture_use(source.emissiveTexture)},
      material);
  if (!status) return status.error();
  material.material = {source.name, srgb_from_linear(material.whole.base_color.head<3>()), nullptr};
  material.surface = surface_of(material.whole);
  return material;
}

}  // namespace

GltfSurface surface_of(const ModelMaterial& material) {
  const float cutoff = material.alpha_mode == AlphaMode::kMask ? material.alpha_cutoff : 0.5F;
  return {material.image(TextureRole::kBaseColor),
          material.alpha_mode == AlphaMode::kOpaque
              ? 0
              : cutoff / std::max(material.base_color[3], 1e-3F)};
}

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
