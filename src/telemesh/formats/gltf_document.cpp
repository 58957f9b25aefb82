#include "telemesh/formats/gltf_document.h"

#include <meshoptimizer.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "telemesh/core/printable.h"
#include "telemesh/core/text.h"
#include "telemesh/formats/gltf_container.h"
#include "telemesh/formats/gltf_draco.h"

namespace telemesh {
namespace {

constexpr const char* kMeshopt = "EXT_meshopt_compression";
constexpr const char* kDraco = "KHR_draco_mesh_compression";
constexpr std::size_t kMostDecompressedBytes = std::size_t{1} << 30;

/// Null if it is absent. Without exceptions, asking a value of the wrong type would abort.
const nlohmann::json& json_member(const nlohmann::json& object, const char* key) {
  static const nlohmann::json none;
  return object.contains(key) ? object[key] : none;
}

std::string json_text(const nlohmann::json& value) {
  return value.is_string() ? value.get<std::string>() : "";
}

std::optional<Error> check_required_extensions(const nlohmann::json& json) {
  // Those about lights, shaders and gloss change nothing that is read here.
  constexpr std::array<std::string_view, 9> kReadable = {"KHR_technique",
                                                         kDraco,
                                                         "EXT_mesh_gpu_instancing",
                                                         kMeshopt,
                                                         "KHR_mesh_quantization",
                                                         "EXT_texture_webp",
                                                         "KHR_texture_transform",
                                                         "KHR_materials_",
                                                         "KHR_lights_"};
  for (const nlohmann::json& item : json_member(json, "extensionsRequired")) {
    const std::string name = json_text(item);
    if (std::ranges::none_of(kReadable, [&](auto known) { return name.starts_with(known); })) {
      return Error{fmt::format(
          "the file needs the glTF extension {}, which telemesh cannot read. Export it without.",
          name)};
    }
  }
  return std::nullopt;
}

/// tinygltf refuses indices that have no buffer view.
void hide_draco(nlohmann::json& json) {
  if (!json.contains("meshes")) return;
  for (nlohmann::json& mesh : json["meshes"]) {
    if (!mesh.contains("primitives")) continue;
    for (nlohmann::json& primitive : mesh["primitives"]) {
      if (!json_member(primitive, "extensions").contains(kDraco)) continue;
      nlohmann::json hidden;
      hidden[kGltfPendingDraco] = primitive["extensions"][kDraco];
      primitive["extensions"] = std::move(hidden);
      primitive.erase("indices");
    }
  }
}

Result<std::vector<std::string_view>> load_buffers(const nlohmann::json& json,
                                                   std::string_view binary, GltfFileLoader load,
                                                   GltfDocument& document) {
  std::vector<std::string_view> buffers;
  for (const nlohmann::json& buffer : json_member(json, "buffers")) {
    const std::string uri = json_text(json_member(buffer, "uri"));
    if (uri.empty() || json_member(buffer, "extensions").contains(kMeshopt)) {
      buffers.push_back(buffers.empty() ? binary : "");
      continue;
    }
    Result<std::string> bytes = load_gltf_uri(uri, load);
    if (!bytes) return bytes.error();
    buffers.emplace_back(document.storage.emplace_back(*std::move(bytes)));
  }
  return buffers;
}

std::optional<std::string_view> part_of_buffer(const std::vector<std::string_view>& buffers,
                                               int index, std::size_t offset, std::size_t size) {
  const std::string_view* buffer = gltf_item(buffers, index);
  if (buffer == nullptr || offset > buffer->size() || size > buffer->size() - offset) {
    return std::nullopt;
  }
  return buffer->substr(offset, size);
}

/// meshoptimizer asserts on sizes that its format forbids, so they are checked first.
std::optional<std::string> decompress_view(const tinygltf::Value& extension,
                                           const std::vector<std::string_view>& buffers) {
  const auto size_of = [&](const char* key) {
    return static_cast<std::size_t>(gltf_index(gltf_member(extension, key), 0));
  };
  const auto packed = part_of_buffer(buffers, gltf_index(gltf_member(extension, "buffer")),
                                     size_of("byteOffset"), size_of("byteLength"));
  const std::size_t count = size_of("count");
  const std::size_t stride = size_of("byteStride");
  // No mode packs more than 1024 bytes into one.
  if (!packed || stride == 0 || stride > 256 || count > 1024 * packed->size() / stride)
    return std::nullopt;
  const auto& mode = gltf_member(extension, "mode").Get<std::string>();
  const auto& filter = gltf_member(extension, "filter").Get<std::string>();
  const bool is_index = stride == 2 || stride == 4;
  decltype(&meshopt_decodeVertexBuffer) decode = nullptr;
  if (mode == "ATTRIBUTES" && stride % 4 == 0) decode = meshopt_decodeVertexBuffer;
  if (mode == "TRIANGLES" && is_index && count % 3 == 0) decode = meshopt_decodeIndexBuffer;
  if (mode == "INDICES" && is_index) decode = meshopt_decodeIndexSequence;
  if (decode == nullptr) return std::nullopt;
  std::string bytes(count * stride, '\0');
  if (decode(bytes.data(), count, stride, reinterpret_cast<const unsigned char*>(packed->data()),
             packed->size()) != 0) {
    return std::nullopt;
  }
  if (filter == "OCTAHEDRAL" && (stride == 4 || stride == 8)) {
    meshopt_decodeFilterOct(bytes.data(), count, stride);
  } else if (filter == "QUATERNION" && stride == 8) {
    meshopt_decodeFilterQuat(bytes.data(), count, stride);
  } else if (filter == "EXPONENTIAL" && stride % 4 == 0) {
    meshopt_decodeFilterExp(bytes.data(), count, stride);
  } else if (!filter.empty() && filter != "NONE") {
    return std::nullopt;
  }
  return bytes;
}

std::optional<Error> find_views(const std::vector<std::string_view>& buffers,
                                GltfDocument& document) {
  double unpacked_bytes = 0;
  for (const tinygltf::BufferView& view : document.model.bufferViews) {
    const std::size_t index = document.views.size();
    if (const auto packed = view.extensions.find(kMeshopt); packed != view.extensions.end()) {
      unpacked_bytes += 1.0 * gltf_index(gltf_member(packed->second, "count"), 0) *
                        gltf_index(gltf_member(packed->second, "byteStride"), 0);
      if (unpacked_bytes > kMostDecompressedBytes)
        return Error{"it unpacks to more than 1 GiB. Export a part of the scene."};
      std::optional<std::string> bytes = decompress_view(packed->second, buffers);
      if (!bytes) return gltf_damage("buffer view {} cannot be decompressed", index);
      document.views.emplace_back(document.storage.emplace_back(*std::move(bytes)));
    } else {
      const auto bytes = part_of_buffer(buffers, view.buffer, view.byteOffset, view.byteLength);
      if (!bytes) return gltf_damage("buffer view {} runs past the end of its buffer", index);
      document.views.push_back(*bytes);
    }
  }
  return std::nullopt;
}

std::optional<Error> check_gltf_version(const nlohmann::json& json) {
  const nlohmann::json& asset = json_member(json, "asset");
  const std::string least = json_text(json_member(asset, "minVersion"));
  const std::string version = least.empty() ? json_text(json_member(asset, "version")) : least;
  if (version.empty() || (least.empty() ? version.starts_with('2') : least == "2.0")) return {};
  return Error{fmt::format("the file is glTF {}. Export it as glTF 2.0.", printable(version, 20))};
}

}  // namespace

std::optional<Error> parse_gltf(std::string_view bytes, GltfFileLoader load,
                                GltfDocument& document) {
  const Result<GltfChunks> chunks = split_gltf(bytes);
  if (!chunks) return chunks.error();
  nlohmann::json json = nlohmann::json::parse(chunks->json, nullptr, false);
  if (!json.is_object()) return gltf_damage("its JSON is cut off or not valid");
  if (auto error = check_gltf_version(json)) return error;
  if (auto error = check_required_extensions(json)) return error;
  const auto buffers = load_buffers(json, chunks->binary, load, document);
  if (!buffers) return buffers.error();
  for (const nlohmann::json& image : json_member(json, "images")) {
    const nlohmann::json& view = json_member(image, "bufferView");
    document.images.push_back({view.is_number_unsigned() ? view.get<int>() : -1,
                               json_text(json_member(image, "uri")),
                               json_text(json_member(image, "name"))});
  }

  // tinygltf would open files, decode images, and refuse meshopt's buffers that have no bytes.
  json.erase("buffers");
  json.erase("images");
  hide_draco(json);
  const std::string rest = json.dump();
  std::string error;
  std::string warning;
  if (!tinygltf::TinyGLTF().LoadASCIIFromString(&document.model, &error, &warning, rest.data(),
                                                static_cast<unsigned>(rest.size()), "")) {
    std::string_view reason = trim(split(error, '\n').front());
    if (reason.ends_with('.')) reason.remove_suffix(1);
    return gltf_damage("it is not valid glTF 2.0 ({})", reason);
  }
  if (auto fault = find_views(*buffers, document)) return fault;
  return decompress_gltf_draco(document);
}

bool gltf_has_skin(std::string_view bytes) {
  const Result<GltfChunks> chunks = split_gltf(bytes);
  return chunks && chunks->json.find("\"skins\"") != std::string::npos &&
         !json_member(nlohmann::json::parse(chunks->json, nullptr, false), "skins").empty();
}

}  // namespace telemesh
