#include "telemesh/io/x3d_appearance.h"

#include "telemesh/animation/model_colors.h"
#include "telemesh/core/printable.h"
#include "telemesh/media/png.h"

namespace telemesh {

namespace {

/// Width, height, channels, and then a number for each pixel from the bottom left.
std::string png_of_pixel_texture(const X3dNode& texture) {
  const std::vector<double> numbers = texture.numbers("image");
  if (numbers.size() < 4) return {};
  if (!(numbers[0] >= 1 && numbers[1] >= 1 && numbers[2] >= 1 && numbers[2] <= 4 &&
        numbers[0] * numbers[1] <= static_cast<double>(numbers.size() - 3))) {
    texture.fail("has a count of pixels that is larger than it holds");
  }
  RgbaImage image(static_cast<int>(numbers[0]), static_cast<int>(numbers[1]));
  const auto channels = static_cast<int>(numbers[2]);
  std::size_t next = 3;
  for (int y = image.height() - 1; y >= 0; --y) {
    for (int x = 0; x < image.width(); ++x) {
      const auto code =
          static_cast<std::uint32_t>(std::fmin(std::fmax(numbers[next++], 0), 0xFFFFFFFF));
      const auto channel = [&](int c) {
        return static_cast<std::uint8_t>(code >> (8 * (channels - 1 - c)));
      };
      const int step = channels > 2 ? 1 : 0;
      image(x, y) = {channel(0), channel(step), channel(2 * step),
                     channels % 2 == 0 ? channel(channels - 1) : std::uint8_t{255}};
    }
  }
  return encode_png(image);
}

std::optional<std::uint32_t> add_x3d_texture(const X3dNode& texture, ModelSource& source,
                                             Model& model) {
  if (!texture) return std::nullopt;
  if (texture.type() == "PixelTexture")
    return source.add_texture("", png_of_pixel_texture(texture), model);
  return source.load_texture(texture.strings("url"), model, texture.file().path());
}

X3dNode base_texture_of(const X3dNode& appearance, const X3dNode& material) {
  for (const char* field : {"baseTexture", "diffuseTexture"}) {
    if (const X3dNode texture = material.child_in(field)) return texture;
  }
  if (const X3dNode texture = material.child_in("emissiveTexture");
      texture && material.type() == "UnlitMaterial")
    return texture;
  const X3dNode several = appearance.child("MultiTexture");
  return (several ? several : appearance).child("ImageTexture PixelTexture");
}

ModelMaterial x3d_factors(const X3dNode& node) {
  const auto color = [&](const char* field, double fallback) -> Eigen::Vector3f {
    return node.vector<3>(field, fallback).cast<float>().cwiseMax(0).cwiseMin(1);
  };
  const auto share = [&](const char* field, double fallback) {
    return static_cast<float>(std::clamp(node.number(field, fallback), 0.0, 1.0));
  };
  ModelMaterial material;
  material.name = printable(node.text("DEF"), 200);
  material.base_color[3] = 1 - share("transparency", 0);
  if (node.type() == "PhysicalMaterial") {
    material.base_color.head<3>() = color("baseColor", 1);
    material.emissive = color("emissiveColor", 0);
    material.metallic = share("metallic", 1);
    material.roughness = share("roughness", 1);
  } else if (node.type() == "UnlitMaterial") {
    material.base_color.head<3>() = linear_of(color("emissiveColor", 1));
    material.is_unlit = true;
  } else if (node) {
    material.base_color.head<3>() = linear_of(color("diffuseColor", 0.8));
    material.emissive = linear_of(color("emissiveColor", 0));
    // Before X3D 4, that was the way to say unlit.
    material.is_unlit = material.base_color.head<3>().isZero() && !material.emissive.isZero();
    if (material.is_unlit)
      material.base_color.head<3>() = std::exchange(material.emissive, Eigen::Vector3f::Zero());
  }
  if (material.base_color[3] < 1) material.alpha_mode = AlphaMode::kBlend;
  return material;
}

Eigen::Affine2f x3d_texture_transform(const X3dNode& appearance) {
  const X3dNode several = appearance.child("MultiTextureTransform");
  const X3dNode node = (several ? several : appearance).child("TextureTransform");
  Eigen::Affine2d transform = Eigen::Translation2d(0, 1) * Eigen::Scaling(1.0, -1.0);
  if (node) {
    const Eigen::Vector2d center = node.vector<2>("center", 0);
    transform.translate(-center)
        .scale(node.vector<2>("scale", 1))
        .rotate(node.number("rotation", 0) * node.file().unit_rad());
    transform.translate(center + node.vector<2>("translation", 0));
  }
  return transform.cast<float>();
}

}  // namespace

X3dAppearance read_x3d_appearance(const X3dNode& appearance, ModelSource& source, Model& model) {
  const X3dNode node = appearance.child("Material TwoSidedMaterial PhysicalMaterial UnlitMaterial");
  const X3dNode texture = base_texture_of(appearance, node);
  X3dAppearance look = {x3d_factors(node), static_cast<bool>(texture),
                        x3d_texture_transform(appearance)};
  ModelMaterial& material = look.material;
  material.image(TextureRole::kBaseColor) = add_x3d_texture(texture, source, model);
  for (const auto& [field, role] : {std::pair{"normalTexture", TextureRole::kNormal},
                                    {"metallicRoughnessTexture", TextureRole::kMetallicRoughness},
                                    {"occlusionTexture", TextureRole::kOcclusion},
                                    {"emissiveTexture", TextureRole::kEmissive}}) {
    if (!material.is_unlit)
      material.image(role) = add_x3d_texture(node.child_in(field), source, model);
  }
  if (material.image(TextureRole::kBaseColor)) {
    // Only since X3D 4 does the colour multiply the texture.
    if (texture.file().version() < 4 && node.type() != "PhysicalMaterial")
      material.base_color.head<3>().setOnes();
    material.is_unlit = material.is_unlit || !node;
    material.is_clamped = !texture.flag("repeatS", true) && !texture.flag("repeatT", true);
  }
  if (appearance.text("alphaMode") == "BLEND") material.alpha_mode = AlphaMode::kBlend;
  if (appearance.text("alphaMode") == "MASK") material.alpha_mode = AlphaMode::kMask;
  material.alpha_cutoff = static_cast<float>(appearance.number("alphaCutoff", 0.5));
  return look;
}

}  // namespace telemesh
