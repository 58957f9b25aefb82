#include "telemesh/io/character_file.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <utility>

#include "telemesh/core/input_error.h"
#include "telemesh/formats/gltf_reader.h"
#include "telemesh/io/files.h"
#include "telemesh/media/image_codecs.h"

namespace telemesh {
namespace {

/// A downloaded model must not be able to put the user's other files into a take.
Result<std::string> read_beside_model(const std::filesystem::path& model, std::string name) {
  std::ranges::replace(name, '\\', '/');
  std::error_code error;
  const std::filesystem::path folder =
      std::filesystem::canonical(std::filesystem::absolute(model).parent_path(), error);
  const std::filesystem::path file = std::filesystem::weakly_canonical(folder / name, error);
  if (error || std::ranges::count(file.lexically_relative(folder), "..") > 0) {
    return Error{
        fmt::format("it needs {}, which is outside its folder. Export it as one GLB.", name)};
  }
  if (!std::filesystem::is_regular_file(file, error)) {
    return Error{fmt::format("it needs {}, which is missing. Copy that beside it.", name)};
  }
  try {
    return read_file(file);
  } catch (const InputError& failure) {
    return Error{failure.what()};
  }
}

/// Judged at ten points spread over the triangle.
bool is_mostly_transparent(const TriangleUvs& uvs, const Image<std::uint8_t>& alpha,
                           float least_alpha) {
  const auto texel = [](float coordinate, int size) {
    const float within = coordinate - std::floor(coordinate);
    return std::min(static_cast<int>(within * static_cast<float>(size)), size - 1);
  };
  int clear = 0;
  for (int a = 0; a < 4; ++a) {
    for (int b = 0; a + b < 4; ++b) {
      const Eigen::Vector3f weights =
          (Eigen::Array3i(a, b, 3 - a - b).cast<float>() + 1.0F / 3) / 4;
      const Eigen::Vector2f uv = interpolate(uvs, {0, 1, 2}, weights);
      const float opacity = alpha(texel(uv.x(), alpha.width()), texel(uv.y(), alpha.height()));
      clear += static_cast<int>(opacity < 255 * least_alpha);
    }
  }
  return clear > 5;
}

/// Keeps the chosen triangles, and only the vertices that they use.
void keep_triangles(const std::vector<bool>& is_kept, Character& character) {
  const Mesh all = std::exchange(character.mesh, {});
  const std::vector<SkinWeights> weights = std::exchange(character.weights, {});
  Mesh& mesh = character.mesh;
  mesh.materials = all.materials;
  std::vector<std::optional<std::uint32_t>> new_index(all.positions.size());
  for (std::size_t t = 0; t < all.triangles.size(); ++t) {
    if (!is_kept[t]) continue;
    for (std::uint32_t& vertex : mesh.triangles.emplace_back(all.triangles[t])) {
      std::optional<std::uint32_t>& index = new_index[vertex];
      if (!index) {
        index = static_cast<std::uint32_t>(mesh.positions.size());
        mesh.positions.push_back(all.positions[vertex]);
        if (!all.colors.empty()) mesh.colors.push_back(all.colors[vertex]);
        character.weights.push_back(weights[vertex]);
      }
      vertex = *index;
    }
    if (!all.uvs.empty()) mesh.uvs.push_back(all.uvs[t]);
    mesh.triangle_materials.push_back(all.triangle_materials[t]);
  }
}

struct CharacterTexture {
  std::shared_ptr<const ColorImage> color;
  /// Empty if it is opaque, or no material minds.
  Image<std::uint8_t> alpha;
};

Result<CharacterTexture> decode_texture(const GltfCharacter& gltf, std::size_t image) {
  const Result<std::string>& bytes = gltf.images[image];
  if (!bytes) return bytes.error();
  Result<ColorImage> color = decode_color(*bytes);
  if (!color) return Error{"it " + color.error().message + "."};
  CharacterTexture texture = {std::make_shared<const ColorImage>(*std::move(color)), {}};
  if (std::ranges::any_of(gltf.surfaces, [&](const GltfSurface& surface) {
        return surface.image == image && surface.least_alpha > 0;
      })) {
    if (auto alpha = decode_alpha(*bytes)) texture.alpha = *std::move(alpha);
  }
  return texture;
}

}  // namespace

bool is_skinned_gltf(const std::filesystem::path& path) { return gltf_has_skin(read_file(path)); }

Character read_character(const std::filesystem::path& path, std::vector<std::string>& warnings) {
  GltfCharacter gltf = value_or_throw(
      decode_gltf_character(read_file(path),
                            [&](const std::string& name) { return read_beside_model(path, name); }),
      path.string());
  Mesh& mesh = gltf.character.mesh;
  std::map<std::optional<std::size_t>, CharacterTexture> textures;
  for (std::size_t m = 0; m < mesh.materials.size(); ++m) {
    const std::optional<std::size_t> image = gltf.surfaces[m].image;
    if (image && !textures.contains(image)) {
      if (Result<CharacterTexture> texture = decode_texture(gltf, *image)) {
        textures[image] = *std::move(texture);
      } else {
        warnings.push_back(fmt::format("{}: image {} is left out: {}", path.string(), *image,
                                       texture.error().message));
      }
    }
    mesh.materials[m].texture = textures[image].color;
  }

  std::vector<bool> is_kept(mesh.triangles.size());
  for (std::size_t t = 0; t < is_kept.size(); ++t) {
    const GltfSurface& surface = gltf.surfaces[mesh.triangle_materials[t]];
    const Image<std::uint8_t>& alpha = textures[surface.image].alpha;
    is_kept[t] = alpha.empty() || mesh.uvs.empty()
                     ? surface.least_alpha <= 1
                     : !is_mostly_transparent(mesh.uvs[t], alpha, surface.least_alpha);
  }
  keep_triangles(is_kept, gltf.character);
  if (mesh.triangles.empty()) {
    throw InputError("{}: all of the character is transparent. Make its materials opaque.",
                     path.string());
  }
  return std::move(gltf.character);
}

}  // namespace telemesh
