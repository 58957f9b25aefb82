#pragma once

#include <array>
#include <cstdint>
#include <string>
#include <string_view>

namespace telemesh {

/// Two triangles, on the left and the right of their texture. All their corners but (0, 0, 0)
/// follow a joint at (0, 1, 0), which rises by 2 in a second. The weights sum to a half.
struct TinyCharacter {
  std::string json = R"({"asset":{"version":"2.0"},"scenes":[{"nodes":[1,2]}],
"nodes":[{"name":"tip","translation":[0,1,0]},{"name":"base","children":[0]},{"mesh":0,"skin":0}],
"skins":[{"joints":[1,0],"inverseBindMatrices":4}],
"meshes":[{"primitives":[{"attributes":{"POSITION":0,"TEXCOORD_0":1,"JOINTS_0":2,"WEIGHTS_0":3},
  "indices":7,"material":0}]}],
"materials":[{"pbrMetallicRoughness":{"baseColorTexture":{"index":0}}}],
"textures":[{"source":0}],"images":[{"uri":"my%20skin.png"}],
"animations":[{"name":"rise","samplers":[{"input":5,"output":6}],
  "channels":[{"sampler":0,"target":{"node":0,"path":"translation"}}]}],
"accessors":[{"bufferView":0,"componentType":5126,"count":4,"type":"VEC3"},
  {"bufferView":0,"byteOffset":48,"componentType":5126,"count":4,"type":"VEC2"},
  {"bufferView":1,"componentType":5121,"count":4,"type":"VEC4"},
  {"bufferView":1,"byteOffset":16,"componentType":5121,"normalized":true,"count":4,"type":"VEC4"},
  {"bufferView":0,"byteOffset":80,"componentType":5126,"count":2,"type":"MAT4"},
  {"bufferView":0,"byteOffset":208,"componentType":5126,"count":2,"type":"SCALAR"},
  {"bufferView":0,"byteOffset":216,"componentType":5126,"count":2,"type":"VEC3"},
  {"bufferView":1,"byteOffset":32,"componentType":5121,"count":6,"type":"SCALAR"}],
"bufferViews":[{"buffer":0,"byteLength":240},{"buffer":0,"byteOffset":240,"byteLength":40}],
"buffers":[{"uri":"tiny.bin","byteLength":280}]})";

  static std::string buffer() {
    // clang-format off
    constexpr std::array<float, 60> kFloats = {
        0, 0, 0,  0, 1, 0,  -1, 1, 0,  1, 1, 0,
        0.5F, 1,  0.5F, 0,  0, 0,  1, 0,
        1, 0, 0, 0,  0, 1, 0, 0,  0, 0, 1, 0,  0, 0, 0, 1,
        1, 0, 0, 0,  0, 1, 0, 0,  0, 0, 1, 0,  0, -1, 0, 1,
        0, 1,
        0, 1, 0,  0, 3, 0};
    constexpr std::array<std::uint8_t, 40> kBytes = {
        0, 0, 0, 0,  1, 0, 0, 0,  1, 0, 0, 0,  1, 0, 0, 0,
        128, 0, 0, 0,  128, 0, 0, 0,  128, 0, 0, 0,  128, 0, 0, 0,
        0, 1, 2,  0, 3, 1};
    // clang-format on
    return std::string(reinterpret_cast<const char*>(kFloats.data()), sizeof(kFloats)) +
           std::string(kBytes.begin(), kBytes.end());
  }

  /// With the first `from` in its JSON replaced.
  [[nodiscard]] TinyCharacter with(std::string_view from, std::string_view to) const {
    return {std::string(json).replace(json.find(from), from.size(), to)};
  }

  [[nodiscard]] std::string glb() const {
    const auto word = [](std::size_t value) {
      return std::string{static_cast<char>(value), static_cast<char>(value >> 8), 0, 0};
    };
    std::string text = with(R"("uri":"tiny.bin",)", "").json;
    text.resize((text.size() + 3) / 4 * 4, ' ');
    const std::string chunks =
        word(text.size()) + "JSON" + text + word(buffer().size()) + "BIN" + '\0' + buffer();
    return "glTF" + word(2) + word(12 + chunks.size()) + chunks;
  }
};

}  // namespace telemesh
