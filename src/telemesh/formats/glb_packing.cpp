#include "telemesh/formats/glb_packing.h"

#include <algorithm>
#include <nlohmann/json.hpp>

#include "telemesh/formats/gltf_container.h"
#include "telemesh/formats/gltf_writer.h"

namespace telemesh {
namespace {

bool has_uri_in(const nlohmann::json& json, const char* list) {
  return json.contains(list) &&
         std::any_of(json[list].begin(), json[list].end(),
                     [](const nlohmann::json& item) { return item.contains("uri"); });
}

}  // namespace

Result<std::string> pack_as_glb(std::string_view bytes, GltfFileLoader load) {
  if (const Result<GltfChunks> chunks = split_gltf(bytes); chunks && bytes.starts_with("glTF")) {
    const nlohmann::json json = nlohmann::json::parse(chunks->json, nullptr, false);
    if (!has_uri_in(json, "buffers") && !has_uri_in(json, "images")) return std::string(bytes);
  }
  return add_gltf_animation(bytes, load, {}, std::nullopt);
}

}  // namespace telemesh
