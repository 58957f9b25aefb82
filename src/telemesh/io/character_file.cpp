#include "telemesh/io/character_file.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <utility>

#include "telemesh/core/input_error.h"
#include "telemesh/core/text.h"
#include "telemesh/formats/glb_packing.h"
#include "telemesh/formats/gltf_motion.h"
#include "telemesh/formats/gltf_reader.h"
#include "telemesh/formats/gltf_writer.h"
#include "telemesh/io/files.h"
#include "telemesh/io/model_folder.h"
#include "telemesh/io/model_reader.h"
#include "telemesh/io/model_writer.h"
#include "telemesh/io/output_file.h"
#include "telemesh/io/scratch_file.h"
#include "telemesh/media/image_codecs.h"

namespace telemesh {
namespace {

/// The file as glTF that can be given an animation, and that every viewer opens. COLLADA and
/// Draco are written anew, the same way each time.
std::string plain_gltf_of(const std::filesystem::path& path, std::vector<std::string>& warnings) {
  if (extension_of(path) != ".dae") {
    std::string bytes = read_file(path);
    if (bytes.find("\"KHR_draco_mesh_compression\"") == std::string::npos) return bytes;
  }
  const ScratchFile file(std::filesystem::temp_directory_path() / "character.glb", ".glb");
  write_model(file.path(), read_model(path, warnings));
  return read_file(file.path());
}

/// For a file whose reading has been warned of.
std::string plain_gltf_of(const std::filesystem::path& path) {
  std::vector<std::string> repeated;
  return plain_gltf_of(path, repeated);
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

Character textured_character(std::string_view bytes, GltfFileLoader load, const std::string& where,
                             std::vector<std::string>& warnings) {
  return with_textures(value_or_throw(decode_gltf_character(bytes, load), where), where, warnings);
}

}  // namespace

Character with_textures(GltfCharacter gltf, const std::string& where,
                        std::vector<std::string>& warnings) {
  Mesh& mesh = gltf.character.mesh;
  std::map<std::optional<std::size_t>, CharacterTexture> textures;
  for (std::size_t m = 0; m < mesh.materials.size(); ++m) {
    const std::optional<std::size_t> image = gltf.surfaces[m].image;
    if (image && !textures.contains(image)) {
      if (Result<CharacterTexture> texture = decode_texture(gltf, *image)) {
        textures[image] = *std::move(texture);
      } else {
        warnings.push_back(
            fmt::format("{}: image {} is left out: {}", where, *image, texture.error().message));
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
    throw InputError("{}: all of the character is transparent. Make its materials opaque.", where);
  }
  return std::move(gltf.character);
}

bool is_skinned_gltf(const std::filesystem::path& path) { return gltf_has_skin(read_file(path)); }

Character read_character(const std::filesystem::path& path, std::vector<std::string>& warnings) {
  const std::string bytes = plain_gltf_of(path, warnings);
  return textured_character(
      bytes, [&](const std::string& name) { return ModelFolder(path).read(name); }, path.string(),
      warnings);
}

Character decode_character(std::string_view bytes, const std::string& where,
                           std::vector<std::string>& warnings) {
  const auto refuse = [](const std::string& /*name*/) -> Result<std::string> {
    return Error{"it needs another file. Export it as one GLB."};
  };
  return textured_character(bytes, refuse, where, warnings);
}

std::string read_as_glb(const std::filesystem::path& path) {
  return value_or_throw(
      pack_as_glb(plain_gltf_of(path),
                  [&](const std::string& name) { return ModelFolder(path).read(name); }),
      path.string());
}

std::string animated_character(const std::filesystem::path& path, const Clip& clip,
                               const Humanoid& body) {
  const auto load = [&](const std::string& name) { return ModelFolder(path).read(name); };
  return value_or_throw(add_gltf_animation(plain_gltf_of(path), load, clip, body), path.string());
}

Motion read_gltf_motion(const std::filesystem::path& path, std::string_view animation) {
  const auto load = [&](const std::string& name) { return ModelFolder(path).read(name); };
  std::vector<Motion> motions =
      value_or_throw(decode_gltf_motions(read_file(path), load), path.string());
  if (motions.empty())
    throw InputError("{} has no animation. Is it the character, and not the motion?",
                     path.string());
  std::vector<std::string> names;
  for (Motion& motion : motions) {
    if (animation.empty() || to_lower(motion.clip.name) == to_lower(animation))
      return std::move(motion);
    names.push_back(motion.clip.name);
  }
  const std::int64_t number = parse_integer(animation).value_or(-1);
  if (number >= 0 && number < std::ssize(motions))
    return std::move(motions[static_cast<std::size_t>(number)]);
  throw InputError("{} has no animation \"{}\". Choose one of {}.", path.string(), animation,
                   fmt::join(names, ", "));
}

}  // namespace telemesh
