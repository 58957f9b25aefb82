#include "telemesh/io/assimp_materials.h"

#include <assimp/scene.h>

#include "telemesh/animation/model_assembly.h"
#include "telemesh/animation/model_colors.h"
#include "telemesh/core/input_error.h"
#include "telemesh/core/printable.h"
#include "telemesh/media/image_codecs.h"

namespace telemesh {

namespace {

std::optional<std::uint32_t> add_assimp_texture(const aiScene& scene, const aiString& name,
                                                ModelSource& source, Model& model) {
  const aiTexture* embedded = scene.GetEmbeddedTexture(name.C_Str());
  if (embedded == nullptr) return source.load_texture({name.C_Str()}, model);
  const std::string file = embedded->mFilename.C_Str();
  if (embedded->mHeight == 0)
    return source.add_texture(
        file, {reinterpret_cast<const char*>(embedded->pcData), embedded->mWidth}, model);
  ColorImage image(static_cast<int>(embedded->mWidth), static_cast<int>(embedded->mHeight));
  if (image.empty()) return std::nullopt;
  std::ranges::transform(std::span(embedded->pcData, image.pixels().size()), image.pixels().begin(),
                         [](const aiTexel& texel) { return Rgb{texel.r, texel.g, texel.b}; });
  return source.add_texture("", encode_png(image), model);
}

/// `fallback` unless the material has the property.
template <typename Value>
Value assimp_property(const aiMaterial& material, const char* key, unsigned type, unsigned index,
                      Value fallback) {
  material.Get(key, type, index, fallback);
  return fallback;
}

Eigen::Vector3f linear_of_assimp(const aiColor3D& color) {
  return linear_of({color.r, color.g, color.b});
}

}  // namespace

AssimpMaterial add_assimp_material(const aiScene& scene, unsigned index, ModelSource& source,
                                   Model& model) {
  const aiMaterial& own = *scene.mMaterials[index];
  ModelMaterial material;
  material.name = printable(own.GetName().C_Str(), 200);
  for (const auto& [type, role] : {std::pair{aiTextureType_DIFFUSE, TextureRole::kBaseColor},
                                   {aiTextureType_NORMALS, TextureRole::kNormal},
                                   {aiTextureType_EMISSIVE, TextureRole::kEmissive}}) {
    if (aiString name; own.GetTexture(type, 0, &name) == AI_SUCCESS)
      material.image(role) = add_assimp_texture(scene, name, source, model);
  }
  if (!material.image(TextureRole::kBaseColor)) {
    material.base_color.head<3>() =
        linear_of_assimp(assimp_property(own, AI_MATKEY_COLOR_DIFFUSE, aiColor3D(1)));
  }
  material.emissive =
      material.image(TextureRole::kEmissive)
          ? Eigen::Vector3f::Ones()
          : linear_of_assimp(assimp_property(own, AI_MATKEY_COLOR_EMISSIVE, aiColor3D(0)));
  // COLLADA's <constant> shows its emission alone.
  material.is_unlit = assimp_property(own, AI_MATKEY_SHADING_MODEL, 0) == aiShadingMode_NoShading;
  if (material.is_unlit && !material.image(TextureRole::kBaseColor) &&
      !material.emissive.isZero()) {
    material.base_color.head<3>() = std::exchange(material.emissive, Eigen::Vector3f::Zero());
    std::swap(material.image(TextureRole::kBaseColor), material.image(TextureRole::kEmissive));
  }
  // Exporters disagree on which end is opaque, and nobody means a surface that cannot be seen.
  const float opacity = assimp_property(own, AI_MATKEY_OPACITY, 1.0F);
  if (opacity > 0 && opacity < 1) material.base_color[3] = opacity;
  if (material.base_color[3] < 1 || own.GetTextureCount(aiTextureType_OPACITY) > 0)
    material.alpha_mode = AlphaMode::kBlend;
  material.is_double_sided = assimp_property(own, AI_MATKEY_TWOSIDED, 0) != 0;
  material.is_clamped =
      assimp_property(own, AI_MATKEY_MAPPINGMODE_U_DIFFUSE(0), 0) == aiTextureMapMode_Clamp;
  if (material.name == AI_DEFAULT_MATERIAL_NAME && !material.image(TextureRole::kBaseColor))
    material = {};
  return {value_or_throw(add_material(std::move(material), model), source.path.string()),
          static_cast<unsigned>(assimp_property(own, AI_MATKEY_UVWSRC_DIFFUSE(0), 0))};
}

}  // namespace telemesh
