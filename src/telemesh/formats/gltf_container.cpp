#include "telemesh/formats/gltf_container.h"

#include <fmt/format.h>

#include <cstdint>

#include "telemesh/core/text.h"
#include "telemesh/formats/uri.h"

namespace telemesh {
namespace {

std::uint32_t little_endian_at(std::string_view bytes, std::size_t at) {
  std::uint32_t value = 0;
  for (std::size_t i = 4; i-- > 0;) value = value << 8 | static_cast<unsigned char>(bytes[at + i]);
  return value;
}

bool is_nested_too_deep(std::string_view json) {
  constexpr int kDeepest = 64;
  int depth = 0;
  bool is_in_string = false;
  for (std::size_t i = 0; i < json.size() && depth <= kDeepest; ++i) {
    const char c = json[i];
    if (c == '"') is_in_string = !is_in_string;
    if (c == '\\') ++i;
    if (!is_in_string && (c == '[' || c == '{')) ++depth;
    if (!is_in_string && (c == ']' || c == '}')) --depth;
  }
  return depth > kDeepest;
}

Result<GltfChunks> split_glb(std::string_view bytes) {
  constexpr std::size_t kHeader = 12;
  constexpr std::size_t kChunkHeader = 8;
  if (bytes.size() < kHeader || little_endian_at(bytes, 8) > bytes.size()) {
    return Error{fmt::format("the file is cut off after {}. Copy it again.",
                             count_of(bytes.size(), "byte"))};
  }
  if (const std::uint32_t version = little_endian_at(bytes, 4); version != 2) {
    return Error{fmt::format("the file is GLB version {}. Export it as glTF 2.0.", version)};
  }
  bytes = bytes.substr(0, little_endian_at(bytes, 8));
  GltfChunks chunks;
  for (std::size_t at = kHeader; at + kChunkHeader <= bytes.size();) {
    const std::size_t size = little_endian_at(bytes, at);
    const std::string_view kind = bytes.substr(at + 4, 4);
    at += kChunkHeader;
    if (size > bytes.size() - at)
      return Error{"a chunk runs past the file's end. Export it again."};
    if (kind == "JSON") chunks.json = bytes.substr(at, size);
    if (kind.starts_with("BIN")) chunks.binary = bytes.substr(at, size);
    at += size;
  }
  return chunks;
}

}  // namespace

Result<GltfChunks> split_gltf(std::string_view bytes) {
  Result<GltfChunks> chunks =
      bytes.starts_with("glTF") ? split_glb(bytes) : GltfChunks{normalize_text(bytes), {}};
  if (chunks && trim(chunks->json).starts_with('{') && is_nested_too_deep(chunks->json)) {
    return Error{"the file's JSON is nested far deeper than any glTF's."};
  }
  if (chunks && !trim(chunks->json).starts_with('{')) {
    return Error{"the file is neither glTF nor GLB. Export it as glTF 2.0."};
  }
  return chunks;
}

Result<std::string> load_gltf_uri(std::string_view uri, GltfFileLoader load) {
  return is_data_uri(uri) ? decode_data_uri(uri) : load(percent_decoded(uri));
}

}  // namespace telemesh
