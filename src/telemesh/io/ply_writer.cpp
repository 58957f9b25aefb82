#include "telemesh/io/ply_writer.h"

#include <fmt/format.h>

#include <bit>

namespace telemesh {

static_assert(std::endian::native == std::endian::little);

std::string encode_ply(const Mesh& mesh) {
  std::string bytes = fmt::format(
      "ply\nformat binary_little_endian 1.0\ncomment telemesh: metres, +Y up\n"
      "element vertex {}\nproperty float x\nproperty float y\nproperty float z\n"
      "property float nx\nproperty float ny\nproperty float nz\n{}"
      "element face {}\nproperty list uchar int vertex_indices\nend_header\n",
      mesh.positions.size(),
      mesh.colors.empty() ? "" : "property uchar red\nproperty uchar green\nproperty uchar blue\n",
      mesh.triangles.size());
  // Some readers, Assimp among them, take a newline at the start of the data for the header's.
  // The lowest byte of a coordinate is worth less than a micrometre, so it can step aside.
  const std::size_t first_byte = bytes.size();

  const auto put = [&](const auto& value) {
    bytes.append(reinterpret_cast<const char*>(&value), sizeof value);
  };
  const std::vector<Eigen::Vector3f> normals = vertex_normals(mesh);
  for (std::size_t v = 0; v < mesh.positions.size(); ++v) {
    put(mesh.positions[v]);
    put(normals[v]);
    if (!mesh.colors.empty()) put(mesh.colors[v]);
  }
  for (const Triangle& triangle : mesh.triangles) {
    put(std::uint8_t{3});
    put(triangle);
  }
  if (bytes[first_byte] == '\n') ++bytes[first_byte];
  return bytes;
}

}  // namespace telemesh
