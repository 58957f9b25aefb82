#include "telemesh/io/glb_writer.h"

#include <algorithm>
#include <bit>
#include <map>
#include <nlohmann/json.hpp>
#include <numeric>

#include "telemesh/core/input_error.h"
#include "telemesh/geometry/srgb.h"
#include "telemesh/geometry/textured_vertices.h"
#include "telemesh/io/output_file.h"
#include "telemesh/media/image_codecs.h"

namespace telemesh {
namespace {

using GltfJson = nlohmann::json;

// Numbers from the glTF 2.0 specification.
constexpr int kGltfUnsignedShort = 5123;
constexpr int kGltfUnsignedInt = 5125;
constexpr int kGltfFloat = 5126;
constexpr int kGltfVertexBuffer = 34962;
constexpr int kGltfIndexBuffer = 34963;
constexpr std::uint64_t kLargestGlbBytes = 0xFFFFFFFF;

/// A list at the top of the document. Items are kept as text, which takes a tenth of the memory.
struct GltfList {
  std::string text;
  int count = 0;

  int add(const GltfJson& item) {
    text += (count > 0 ? "," : "") + item.dump(-1, ' ', false, GltfJson::error_handler_t::replace);
    return count++;
  }
};

}  // namespace

class GlbWriter::Document {
 public:
  explicit Document(const std::filesystem::path& path) : file_(path) {}

  void add_frame(const Mesh& mesh, int number, std::int64_t timestamp_us) {
    const TexturedVertices split = split_at_seams(mesh);
    const GltfJson attributes = add_vertices(mesh, split);
    GltfJson primitives;
    for (std::size_t m = 0; m < std::max<std::size_t>(mesh.materials.size(), 1); ++m) {
      std::vector<std::uint32_t> indices;
      for (std::size_t t = 0; t < split.triangles.size(); ++t) {
        if ((mesh.triangle_materials.empty() ? 0U : mesh.triangle_materials[t]) != m) continue;
        indices.insert(indices.end(), split.triangles[t].begin(), split.triangles[t].end());
      }
      if (indices.empty()) continue;
      primitives.push_back({{"attributes", attributes},
                            {"indices", add_indices(indices, split.sources.size())},
                            {"material", add_material(mesh, m)}});
    }
    const std::string name = fmt::format("{}{:06}", kGlbFramePrefix, number);
    GltfJson node = {{"name", name},
                     {"mesh", lists_["meshes"].add({{"name", name}, {"primitives", primitives}})}};
    if (!times_us_.empty()) node["scale"] = {0, 0, 0};
    lists_["nodes"].add(node);
    times_us_.push_back(timestamp_us);
  }

  void commit() {
    if (times_us_.size() > 1) add_animation();
    std::vector<int> nodes(times_us_.size());
    std::iota(nodes.begin(), nodes.end(), 0);
    lists_["scenes"].add({{"nodes", nodes}});
    lists_["buffers"].add({{"byteLength", file_.size()}});
    std::string json = R"({"asset":{"version":"2.0","generator":"telemesh"},"scene":0)";
    if (uses_unlit_) json += R"(,"extensionsUsed":["KHR_materials_unlit"])";
    for (const auto& [name, list] : lists_) json += fmt::format(R"(,"{}":[{}])", name, list.text);
    json += '}';
    json.append(-json.size() % 4, ' ');

    const auto word = [](std::uint64_t value) {
      const auto bytes = std::bit_cast<std::array<char, 4>>(static_cast<std::uint32_t>(value));
      return std::string(bytes.begin(), bytes.end());
    };
    const std::uint64_t total = 28 + json.size() + file_.size();
    check_size(total);
    file_.prepend("glTF" + word(2) + word(total) + word(json.size()) + "JSON" + json +
                  word(file_.size()) + std::string("BIN\0", 4));
    file_.commit();
  }

 private:
  void check_size(std::uint64_t bytes) const {
    if (bytes <= kLargestGlbBytes) return;
    throw InputError(
        "{} would pass 4 GiB, the limit of the GLB format, after {} frames.\nWrite a file for each "
        "frame (-o mesh_%06d.glb), or choose fewer with --frames.",
        file_.path().string(), times_us_.size());
  }

  template <typename T>
  int add_view(std::span<const T> values, int target = 0) {
    check_size(file_.size() + values.size_bytes());
    GltfJson view = {
        {"buffer", 0}, {"byteOffset", file_.size()}, {"byteLength", values.size_bytes()}};
    if (target != 0) view["target"] = target;
    file_.write_array(values);
    file_.write(std::string(-file_.size() % 4, '\0'));
    return lists_["bufferViews"].add(view);
  }

  template <typename T>
  int add_accessor(const std::vector<T>& values, int component, const char* type, int target,
                   GltfJson accessor = GltfJson::object()) {
    accessor["bufferView"] = add_view(std::span(values), target);
    accessor.update({{"componentType", component}, {"count", values.size()}, {"type", type}});
    return lists_["accessors"].add(accessor);
  }

  GltfJson add_vertices(const Mesh& mesh, const TexturedVertices& split) {
    const auto gather = [&](const auto& value_of) {
      std::vector<Eigen::Vector3f> values(split.sources.size());
      std::ranges::transform(split.sources, values.begin(), value_of);
      return values;
    };
    const std::vector<Eigen::Vector3f> normals = vertex_normals(mesh);
    const auto positions = gather([&](std::uint32_t v) { return mesh.positions[v]; });
    const Eigen::AlignedBox3f box = bounding_box(positions);
    GltfJson attributes;
    attributes["POSITION"] = add_accessor(positions, kGltfFloat, "VEC3", kGltfVertexBuffer,
                                          {{"min", {box.min().x(), box.min().y(), box.min().z()}},
                                           {"max", {box.max().x(), box.max().y(), box.max().z()}}});
    attributes["NORMAL"] = add_accessor(gather([&](std::uint32_t v) { return normals[v]; }),
                                        kGltfFloat, "VEC3", kGltfVertexBuffer);
    if (!split.uvs.empty()) {
      attributes["TEXCOORD_0"] = add_accessor(split.uvs, kGltfFloat, "VEC2", kGltfVertexBuffer);
    }
    if (!mesh.colors.empty()) {
      attributes["COLOR_0"] =
          add_accessor(gather([&](std::uint32_t v) { return linear_from_srgb(mesh.colors[v]); }),
                       kGltfFloat, "VEC3", kGltfVertexBuffer);
    }
    return attributes;
  }

  int add_indices(const std::vector<std::uint32_t>& indices, std::size_t vertex_count) {
    if (vertex_count > 0xFFFF) {
      return add_accessor(indices, kGltfUnsignedInt, "SCALAR", kGltfIndexBuffer);
    }
    return add_accessor(std::vector<std::uint16_t>(indices.begin(), indices.end()),
                        kGltfUnsignedShort, "SCALAR", kGltfIndexBuffer);
  }

  int add_material(const Mesh& mesh, std::size_t index) {
    GltfJson material;
    GltfJson& surface = material["pbrMetallicRoughness"];
    surface["metallicFactor"] = 0;
    if (!mesh.has_appearance()) {
      surface["baseColorFactor"] = {0.7, 0.67, 0.62, 1};
      return lists_["materials"].add(material);
    }
    // Captured colours already hold the light.
    material["extensions"]["KHR_materials_unlit"] = GltfJson::object();
    uses_unlit_ = true;
    if (index < mesh.materials.size()) {
      const Material& own = mesh.materials[index];
      const Eigen::Vector3f color = linear_from_srgb(own.color).cwiseMin(1);
      surface["baseColorFactor"] = {color.x(), color.y(), color.z(), 1};
      if (own.texture && !mesh.uvs.empty()) {
        const std::string jpeg = encode_jpeg(*own.texture);
        const int image = lists_["images"].add(
            {{"mimeType", "image/jpeg"}, {"bufferView", add_view(std::span(jpeg))}});
        surface["baseColorTexture"]["index"] = lists_["textures"].add({{"source", image}});
      }
    }
    return lists_["materials"].add(material);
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
      return add_accessor(scales, kGltfFloat, "VEC3", 0);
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
      const int input = add_accessor(keys, kGltfFloat, "SCALAR", 0,
                                     {{"min", {keys.front()}}, {"max", {keys.back()}}});
      const int later = i + 1 < count ? middle : last;
      const int sampler = samplers.add(
          {{"input", input}, {"output", i == 0 ? first : later}, {"interpolation", "STEP"}});
      channels.add({{"sampler", sampler}, {"target", {{"node", i}, {"path", "scale"}}}});
    }
    lists_["animations"].text = fmt::format(R"({{"name":"take","samplers":[{}],"channels":[{}]}})",
                                            samplers.text, channels.text);
  }

  OutputFile file_;
  std::map<std::string, GltfList> lists_;
  std::vector<std::int64_t> times_us_;
  bool uses_unlit_ = false;
};

GlbWriter::GlbWriter(const std::filesystem::path& path)
    : document_(std::make_unique<Document>(path)) {}

GlbWriter::~GlbWriter() = default;

void GlbWriter::add_frame(const Mesh& mesh, int number, std::int64_t timestamp_us) {
  document_->add_frame(mesh, number, timestamp_us);
}

void GlbWriter::commit() { document_->commit(); }

}  // namespace telemesh
