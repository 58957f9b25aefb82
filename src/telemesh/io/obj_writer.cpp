#include "telemesh/io/obj_writer.h"

#include <fmt/compile.h>

#include <list>

#include "telemesh/geometry/textured_vertices.h"
#include "telemesh/io/output_file.h"
#include "telemesh/media/image_codecs.h"

namespace telemesh {
namespace {

/// OBJ's readers disagree on spaces and "#" in the names of its other files, so those get none.
std::string sidecar_stem(const std::filesystem::path& path) {
  std::string stem;
  for (const char c : path.stem().string()) {
    const bool is_awkward =
        static_cast<unsigned char>(c) <= ' ' || c == '#' || c == '\\' || (c == '-' && stem.empty());
    stem += is_awkward ? fmt::format("_{:02x}", c) : std::string(1, c);
  }
  return stem;
}

std::string obj_geometry(const Mesh& mesh) {
  std::string text;
  const auto out = std::back_inserter(text);
  for (std::size_t v = 0; v < mesh.positions.size(); ++v) {
    const Eigen::Vector3f& p = mesh.positions[v];
    fmt::format_to(out, FMT_COMPILE("v {} {} {}"), p.x(), p.y(), p.z());
    if (!mesh.colors.empty()) {
      const Eigen::Vector3f color = to_vector(mesh.colors[v]) / 255;
      fmt::format_to(out, " {:.4f} {:.4f} {:.4f}", color.x(), color.y(), color.z());
    }
    text += '\n';
  }
  for (const Eigen::Vector3f& n : vertex_normals(mesh)) {
    fmt::format_to(out, FMT_COMPILE("vn {:.4f} {:.4f} {:.4f}\n"), n.x(), n.y(), n.z());
  }
  const TexturedVertices split = split_at_seams(mesh);
  for (const Eigen::Vector2f& uv : split.uvs) {
    fmt::format_to(out, FMT_COMPILE("vt {} {}\n"), uv.x(), 1 - uv.y());
  }
  const Material* current = nullptr;
  for (std::size_t t = 0; t < mesh.triangles.size(); ++t) {
    if (mesh.material_of(t) != current) {
      current = mesh.material_of(t);
      fmt::format_to(out, "usemtl material{}\n", current - mesh.materials.data());
    }
    text += 'f';
    for (int corner = 0; corner < 3; ++corner) {
      const std::uint32_t v = mesh.triangles[t][corner] + 1;
      if (split.uvs.empty()) {
        fmt::format_to(out, FMT_COMPILE(" {}//{}"), v, v);
      } else {
        fmt::format_to(out, FMT_COMPILE(" {}/{}/{}"), v, split.triangles[t][corner] + 1, v);
      }
    }
    text += '\n';
  }
  return text;
}

}  // namespace

void write_obj(const std::filesystem::path& path, const Mesh& mesh) {
  std::list<OutputFile> files;
  OutputFile& obj = files.emplace_front(path);
  obj.write("# telemesh: metres, +Y up\n");
  if (!mesh.materials.empty()) {
    const std::string stem = sidecar_stem(path);
    obj.write(fmt::format("mtllib {}.mtl\n", stem));
    OutputFile& library = files.emplace_front(path.parent_path() / (stem + ".mtl"));
    for (std::size_t m = 0; m < mesh.materials.size(); ++m) {
      const Material& material = mesh.materials[m];
      const Eigen::Vector3f color = to_vector(material.color) / 255;
      library.write(fmt::format("newmtl material{}\nKd {} {} {}\nKs 0 0 0\nillum 1\n", m, color.x(),
                                color.y(), color.z()));
      if (!material.texture) continue;
      const std::string image = fmt::format("{}_texture{}.jpg", stem, m);
      library.write(fmt::format("map_Kd {}\n", image));
      files.emplace_front(path.parent_path() / image).write(encode_jpeg(*material.texture));
    }
  }
  obj.write(obj_geometry(mesh));
  for (OutputFile& file : files) file.commit();
}

}  // namespace telemesh
