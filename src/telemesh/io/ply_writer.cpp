#include "telemesh/io/ply_writer.h"

#include <fmt/format.h>

#include <algorithm>

#include "telemesh/core/bytes.h"
#include "telemesh/io/model_parts.h"

namespace telemesh {

namespace {

struct PlyLayout {
  std::vector<std::string> textures;
  /// For each material, if the faces differ. -1 is none.
  std::vector<int> texture_numbers;
  bool has_vertex_uvs = false;
  bool has_face_uvs = false;
  bool has_alpha = false;
};

PlyLayout ply_layout(const Model& model, OutputSet& files) {
  PlyLayout layout;
  for (const ModelMaterial& material : model.materials) {
    layout.texture_numbers.push_back(-1);
    if (!shows_texture(model, material)) continue;
    const std::string name =
        files.add_image(model.images[*material.image(TextureRole::kBaseColor)]);
    const auto found = std::ranges::find(layout.textures, name);
    layout.texture_numbers.back() = static_cast<int>(found - layout.textures.begin());
    if (found == layout.textures.end()) layout.textures.push_back(name);
  }
  if (layout.textures.empty() ||
      std::ranges::count(layout.texture_numbers, 0) == std::ssize(layout.texture_numbers)) {
    layout.texture_numbers.clear();
  }
  layout.has_vertex_uvs = !model.uvs.empty() && model.uvs.corners.empty();
  layout.has_face_uvs = !model.uvs.corners.empty() || !layout.texture_numbers.empty();
  layout.has_alpha = has_vertex_opacity(model);
  return layout;
}

std::string ply_header(const Model& model, const PlyLayout& layout) {
  std::string text = "ply\nformat binary_little_endian 1.0\ncomment telemesh: metres, +Y up\n";
  const auto declare = [&](std::string_view type, std::initializer_list<std::string_view> names) {
    for (const std::string_view name : names) text += fmt::format("property {} {}\n", type, name);
  };
  for (const std::string& name : layout.textures)
    text += fmt::format("comment TextureFile {}\n", name);
  text += fmt::format("element vertex {}\n", model.positions.size());
  declare("float", {"x", "y", "z"});
  if (!model.normals.empty()) declare("float", {"nx", "ny", "nz"});
  if (layout.has_vertex_uvs) declare("float", {"s", "t"});
  if (!model.colors.empty()) declare("uchar", {"red", "green", "blue"});
  if (layout.has_alpha) declare("uchar", {"alpha"});
  if (!model.triangles.empty()) {
    text += fmt::format("element face {}\n", model.triangles.size());
    declare("list uchar int", {"vertex_indices"});
    if (layout.has_face_uvs) declare("list uchar float", {"texcoord"});
    if (!layout.texture_numbers.empty()) declare("int", {"texnumber"});
  }
  return text + "end_header\n";
}

void put_ply_uv(const Eigen::Vector2f& uv, ByteWriter& out) {
  out.write<float>(uv.x());
  out.write<float>(1 - uv.y());
}

void put_ply_vertex(const Model& model, const PlyLayout& layout, std::size_t v, ByteWriter& out) {
  for (const float x : model.positions[v]) out.write<float>(x);
  if (!model.normals.empty()) {
    for (const float x : model.normals.values[v]) out.write<float>(x);
  }
  if (layout.has_vertex_uvs) put_ply_uv(model.uvs.values[v], out);
  for (int c = 0; !model.colors.empty() && c < (layout.has_alpha ? 4 : 3); ++c)
    out.write<std::uint8_t>(round_to_int(255 * std::clamp(model.colors.values[v][c], 0.0F, 1.0F)));
}

void put_ply_face(const Model& model, const PlyLayout& layout, std::size_t t, ByteWriter& out) {
  out.write<std::uint8_t>(3);
  for (const std::uint32_t v : model.triangles[t]) out.write<std::uint32_t>(v);
  if (layout.has_face_uvs) {
    out.write<std::uint8_t>(6);
    for (const std::uint32_t i : model.uvs.indices(model.triangles)[t])
      put_ply_uv(model.uvs.values[i], out);
  }
  if (layout.texture_numbers.empty()) return;
  out.write<std::int32_t>(
      layout.texture_numbers[model.triangle_materials.empty() ? 0 : model.triangle_materials[t]]);
}

}  // namespace

std::string encode_ply(const Model& model, OutputSet& files) {
  const PlyLayout layout = ply_layout(model, files);
  std::string bytes = ply_header(model, layout);
  const std::size_t first_byte = bytes.size();
  ByteWriter out(bytes);
  for (std::size_t v = 0; v < model.positions.size(); ++v) put_ply_vertex(model, layout, v, out);
  for (std::size_t t = 0; t < model.triangles.size(); ++t) put_ply_face(model, layout, t, out);
  // Some readers, Assimp among them, take a newline at the start of the data for the header's.
  // The lowest byte of a coordinate is worth less than a micrometre, so it can step aside.
  if (bytes[first_byte] == '\n') ++bytes[first_byte];
  return bytes;
}

std::string encode_ply(const Mesh& mesh) {
  Mesh untextured;
  untextured.positions = mesh.positions;
  untextured.triangles = mesh.triangles;
  untextured.colors = mesh.colors;
  OutputSet none;
  return encode_ply(exported_model(untextured), none);
}

}  // namespace telemesh
