#include "telemesh/io/glb_writer.h"

#include <algorithm>
#include <map>
#include <numeric>

#include "telemesh/animation/drawable_model.h"
#include "telemesh/io/gltf_output.h"
#include "telemesh/io/model_parts.h"
#include "telemesh/media/texture_image.h"

namespace telemesh {

namespace {

/// Halves a shape until each piece can have indices of 16 bits, the only ones with which Assimp 5.2
/// reads Draco. There is room for the vertices that Draco doubles.
void cut_for_short_indices(Model shape, std::vector<Model>& pieces) {
  constexpr std::size_t kMostVertices = 60'000;
  if (shape.positions.size() <= kMostVertices || shape.triangles.size() < 2) {
    pieces.push_back(std::move(shape));
    return;
  }
  int axis = 0;
  bounding_box(shape.positions).sizes().maxCoeff(&axis);
  std::vector<std::uint32_t> order(shape.triangles.size());
  std::iota(order.begin(), order.end(), 0U);
  const auto middle = order.begin() + std::ssize(order) / 2;
  std::ranges::nth_element(order, middle, {}, [&](std::uint32_t t) {
    return std::pair(shape.positions[shape.triangles[t][0]][axis], t);
  });
  shape.triangle_materials.assign(order.size(), 0);
  for (const std::uint32_t t : std::span(middle, order.end())) shape.triangle_materials[t] = 1;
  for (ModelPart& half : parts_of(std::exchange(shape, {})))
    cut_for_short_indices(std::move(half.shape), pieces);
}

}  // namespace

class GlbWriter::Document {
 public:
  Document(const std::filesystem::path& path, OutputSet& files, GltfCompression compression,
           const ModelCoding& coding)
      : gltf_(path, files), compression_(compression), coding_(coding) {}

  void add_frame(Model model, int number, std::int64_t timestamp_us) {
    if (!model.rig) model.weights.clear();
    const Eigen::AlignedBox3f box = bounding_box(model.positions);
    GltfJson primitives;
    for (ModelPart& part : parts_of(model)) {
      split_seams(part.shape);
      std::vector<Model> pieces;
      if (compression_ == GltfCompression::kDraco && !coding_.keeps_order) {
        cut_for_short_indices(std::move(part.shape), pieces);
      } else {
        pieces.push_back(std::move(part.shape));
      }
      const int material = add_material(model, part.material);
      for (const Model& piece : pieces) {
        primitives.push_back(add_gltf_primitive(piece, box, compression_, coding_, gltf_));
        primitives.back()["material"] = material;
      }
    }
    const std::string name = model.rig ? "mesh" : fmt::format("{}{:06}", kGlbFramePrefix, number);
    GltfJson node = {
        {"name", name},
        {"mesh", gltf_.list("meshes").add({{"name", name}, {"primitives", primitives}})}};
    if (!times_us_.empty()) node["scale"] = {0, 0, 0};
    if (model.rig) {
      roots_.push_back(add_gltf_rig(*model.rig, gltf_));
      node["skin"] = 0;
    }
    roots_.push_back(gltf_.list("nodes").add(node));
    times_us_.push_back(timestamp_us);
  }

  [[nodiscard]] std::uint64_t size() const { return gltf_.size(); }

  void commit() {
    if (times_us_.size() > 1) add_animation();
    gltf_.list("scenes").add({{"nodes", roots_}});
    gltf_.commit();
  }

 private:
  /// The frames of a sequence share what is the same.
  int add_once(const char* list, const GltfJson& item) {
    const auto [found, is_new] = shared_.try_emplace({list, item});
    if (is_new) found->second = gltf_.list(list).add(item);
    return found->second;
  }

  int add_texture(const ModelImage& image, bool is_clamped) {
    constexpr int kClampToEdge = 33071;
    // The programs that read meshopt read WebP too. Many others do not.
    const bool keeps_webp = compression_ == GltfCompression::kMeshopt && is_webp(image.bytes);
    GltfJson texture;
    if (keeps_webp) gltf_.use_extension("EXT_texture_webp", true);
    (keeps_webp ? texture["extensions"]["EXT_texture_webp"] : texture)["source"] =
        gltf_.add_image(image, keeps_webp);
    if (is_clamped)
      texture["sampler"] = add_once("samplers", {{"wrapS", kClampToEdge}, {"wrapT", kClampToEdge}});
    return add_once("textures", texture);
  }

  void add_textures(const Model& model, const ModelMaterial& material, GltfJson& json) {
    constexpr std::array<const char*, kTextureRoleCount> kPlaces = {
        "/pbrMetallicRoughness/baseColorTexture", "/normalTexture",
        "/pbrMetallicRoughness/metallicRoughnessTexture", "/occlusionTexture", "/emissiveTexture"};
    for (std::size_t role = 0; role < kPlaces.size() && !model.uvs.empty(); ++role) {
      if (!material.images[role]) continue;
      json[GltfJson::json_pointer(kPlaces[role])]["index"] =
          add_texture(model.images[*material.images[role]], material.is_clamped);
    }
  }

  int add_material(const Model& model, std::size_t index) {
    ModelMaterial plain;
    if (model.colors.empty()) plain.base_color = {0.7F, 0.67F, 0.62F, 1};
    const ModelMaterial& material = model.materials.empty() ? plain : model.materials[index];
    const auto share = [](float value) { return std::clamp(value, 0.0F, 1.0F); };
    GltfJson json;
    if (!material.name.empty()) json["name"] = material.name;
    json["pbrMetallicRoughness"] = {
        {"baseColorFactor", gltf_numbers(material.base_color.unaryExpr(share).eval())},
        {"metallicFactor", share(material.metallic)},
        {"roughnessFactor", share(material.roughness)}};
    if (!material.emissive.isZero(0))
      json["emissiveFactor"] = gltf_numbers(material.emissive.unaryExpr(share).eval());
    if (material.alpha_mode == AlphaMode::kBlend) json["alphaMode"] = "BLEND";
    if (material.alpha_mode == AlphaMode::kMask)
      json.update({{"alphaMode", "MASK"}, {"alphaCutoff", std::max(material.alpha_cutoff, 0.0F)}});
    if (material.is_double_sided) json["doubleSided"] = true;
    if (material.is_unlit) {
      json["extensions"]["KHR_materials_unlit"] = GltfJson::object();
      gltf_.use_extension("KHR_materials_unlit", false);
    }
    add_textures(model, material, json);
    return add_once("materials", json);
  }

  void add_animation() {
    const std::size_t count = times_us_.size();
    std::vector<float> starts_s(count + 1);
    for (std::size_t i = 1; i <= count; ++i) {
      const std::int64_t time_us =
          i < count ? times_us_[i] : 2 * times_us_[count - 1] - times_us_[count - 2];
      starts_s[i] = std::max(static_cast<float>(static_cast<double>(time_us - times_us_[0]) / 1e6),
                             starts_s[i - 1] + 0.001F);
    }
    const auto add_scales = [&](const std::vector<Eigen::Vector3f>& scales) {
      return gltf_.add_floats(scales, "VEC3");
    };
    const Eigen::Vector3f hidden = Eigen::Vector3f::Zero();
    const Eigen::Vector3f shown = Eigen::Vector3f::Ones();
    const int first = add_scales({shown, hidden});
    const int middle = count > 2 ? add_scales({hidden, shown, hidden}) : 0;
    const int last = add_scales({hidden, shown, shown});

    GltfList samplers;
    GltfList channels;
    for (std::size_t i = 0; i < count; ++i) {
      std::vector<float> keys = {starts_s[i], starts_s[i + 1]};
      if (i > 0) keys.insert(keys.begin(), 0);
      const int input = gltf_.add_times(keys);
      const int later = i + 1 < count ? middle : last;
      const int sampler = samplers.add(
          {{"input", input}, {"output", i == 0 ? first : later}, {"interpolation", "STEP"}});
      channels.add({{"sampler", sampler}, {"target", {{"node", i}, {"path", "scale"}}}});
    }
    gltf_.list("animations").text = fmt::format(
        R"({{"name":"take","samplers":[{}],"channels":[{}]}})", samplers.text, channels.text);
  }

  GltfOutput gltf_;
  GltfCompression compression_;
  ModelCoding coding_;
  std::map<std::pair<std::string, GltfJson>, int> shared_;
  std::vector<int> roots_;
  std::vector<std::int64_t> times_us_;
};

GlbWriter::GlbWriter(const std::filesystem::path& path)
    : document_(
          std::make_unique<Document>(path, own_files_, GltfCompression::kNone, ModelCoding())) {}

GlbWriter::GlbWriter(const std::filesystem::path& path, OutputSet& files,
                     GltfCompression compression, const ModelCoding& coding)
    : document_(std::make_unique<Document>(path, files, compression, coding)) {}

GlbWriter::~GlbWriter() = default;

void GlbWriter::add_frame(const Mesh& mesh, int number, std::int64_t timestamp_us) {
  add_frame(exported_model(mesh), number, timestamp_us);
}

void GlbWriter::add_frame(Model model, int number, std::int64_t timestamp_us) {
  if (model.positions.empty())
    throw InputError("Frame {} has no vertices, which a GLB cannot hold.", number);
  document_->add_frame(std::move(model), number, timestamp_us);
}

std::uint64_t GlbWriter::size() const { return document_->size(); }

void GlbWriter::commit() { document_->commit(); }

}  // namespace telemesh
