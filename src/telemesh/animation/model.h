#pragma once

#include <Eigen/Geometry>
#include <array>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "telemesh/animation/character.h"
#include "telemesh/core/result.h"

namespace telemesh {

/// Values at the corners of a model's triangles, or at its vertices.
template <typename Value>
struct Attribute {
  /// Empty if the model lacks the attribute.
  std::vector<Value> values;
  /// For each triangle, which values its corners have. Empty if there is one value for each vertex.
  std::vector<Triangle> corners;

  [[nodiscard]] bool empty() const { return values.empty(); }

  /// For each of the model's `triangles`, which values its corners have.
  [[nodiscard]] const std::vector<Triangle>& indices(const std::vector<Triangle>& triangles) const {
    return corners.empty() ? triangles : corners;
  }

  bool operator==(const Attribute&) const = default;
};

/// An image as its file held it, so that no conversion costs it quality.
struct ModelImage {
  /// The name of its file, without folders. It may be empty, and is not to be trusted as a path.
  std::string name;
  /// PNG, JPEG or WebP.
  std::string bytes;

  bool operator==(const ModelImage&) const = default;
};

/// What an image does in a material, as in glTF.
enum class TextureRole : std::uint8_t {
  kBaseColor,
  kNormal,
  kMetallicRoughness,
  kOcclusion,
  kEmissive
};
inline constexpr std::size_t kTextureRoleCount = 5;

enum class AlphaMode : std::uint8_t { kOpaque, kMask, kBlend };

/// glTF's metallic-roughness material. Its colours are linear.
struct ModelMaterial {
  std::string name;
  /// Red, green, blue and opacity. It multiplies the texture and the vertex colours.
  Eigen::Vector4f base_color = Eigen::Vector4f::Ones();
  Eigen::Vector3f emissive = Eigen::Vector3f::Zero();
  float metallic = 0;
  float roughness = 1;
  AlphaMode alpha_mode = AlphaMode::kOpaque;
  float alpha_cutoff = 0.5F;
  bool is_double_sided = false;
  /// The light is already in the colours, as in a capture.
  bool is_unlit = false;
  /// Textures repeat beyond [0, 1] unless this is set.
  bool is_clamped = false;
  /// In Model::images, for each TextureRole.
  std::array<std::optional<std::uint32_t>, kTextureRoleCount> images;

  [[nodiscard]] std::optional<std::uint32_t> image(TextureRole role) const {
    return images[static_cast<std::size_t>(role)];
  }
  std::optional<std::uint32_t>& image(TextureRole role) {
    return images[static_cast<std::size_t>(role)];
  }

  bool operator==(const ModelMaterial&) const = default;
};

/// What moves a skinned model. The members are those of a Character.
struct ModelRig {
  Skeleton skeleton;
  std::vector<Eigen::Affine3f> joint_from_mesh;
  std::vector<Clip> clips;
};

/// A mesh or a point cloud with all that travels between files: Mesh is what telemesh draws and
/// measures, and this is what it converts and compresses. It is in metres with +Y up, and need not
/// be manifold or oriented.
struct Model {
  std::vector<Eigen::Vector3f> positions;
  /// Empty for a point cloud.
  std::vector<Triangle> triangles;
  /// Of unit length.
  Attribute<Eigen::Vector3f> normals;
  /// (0, 0) is the top left corner of the image.
  Attribute<Eigen::Vector2f> uvs;
  /// Red, green and blue in sRGB, and opacity, each from 0 to 1.
  Attribute<Eigen::Vector4f> colors;
  /// One for each vertex, or none. After decoding they sum to 1 only within their quantisation.
  std::vector<SkinWeights> weights;
  /// It needs `weights`. Weights without it count in a skeleton that is kept elsewhere.
  std::optional<ModelRig> rig;
  std::vector<ModelMaterial> materials;
  /// One for each triangle, or none if all use the first material.
  std::vector<std::uint16_t> triangle_materials;
  std::vector<ModelImage> images;
};

/// What is wrong with a model, if anything: an index out of range, a list of the wrong length, or a
/// number that is not finite. Whatever else takes a Model needs one without a fault.
std::optional<Error> find_fault(const Model& model);

}  // namespace telemesh
