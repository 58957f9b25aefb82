#include "bindings.h"
#include "telemesh/codec/model_codec.h"
#include "telemesh/io/mesh_reader.h"
#include "telemesh/io/mesh_writer.h"
#include "telemesh/io/model_mesh.h"

namespace telemesh::python {

namespace {

Mesh mesh_from_arrays(const py::object& positions, const py::object& triangles,
                      const py::object& colors, const py::object& uvs, const py::object& texture) {
  Mesh mesh;
  read_rows<float>(positions, {-1, 3}, "positions", mesh.positions);
  read_rows<std::uint32_t>(triangles, {-1, 3}, "triangles", mesh.triangles);
  read_rows<std::uint8_t>(colors, {std::ssize(mesh.positions), 3}, "colors", mesh.colors);
  read_rows<float>(uvs, {std::ssize(mesh.triangles), 3, 2}, "uvs", mesh.uvs);
  for (const Triangle& triangle : mesh.triangles) {
    if (std::ranges::max(triangle) < mesh.positions.size()) continue;
    throw InputError("triangles names vertex {}, and there are {}.", std::ranges::max(triangle),
                     mesh.positions.size());
  }
  ColorImage image;
  read_pixels<std::uint8_t>(texture, "texture", image);
  if (image.empty()) return mesh;
  if (mesh.uvs.empty()) throw InputError("A texture needs uvs.");
  mesh.materials.push_back(
      {.name = "texture", .texture = std::make_shared<const ColorImage>(std::move(image))});
  return mesh;
}

py::list textures_of(const Mesh& mesh) {
  py::list textures;
  for (const Material& material : mesh.materials)
    textures.append(material.texture ? pixels_of<std::uint8_t>(*material.texture) : py::none());
  return textures;
}

py::bytes encode_mesh(const Mesh& mesh, std::string_view codec, int bits,
                      std::optional<double> max_error, bool keeps_order) {
  ModelCoding coding{
      .codec = static_cast<ModelCodec>(index_of_choice("codec", codec, kModelCodecNames)),
      .max_error = max_error,
      .keeps_order = keeps_order};
  coding.bits.position = bits;
  const std::string bytes = [&] {
    const py::gil_scoped_release others_run;
    return value_or_throw(encode_model(model_of(mesh), coding), "the mesh").bytes;
  }();
  return {bytes};
}

Mesh decode_mesh(const std::string& bytes) {
  std::vector<std::string> warnings;
  Mesh mesh = mesh_of(value_or_throw(decode_model(bytes), "the data"), warnings);
  for (const std::string& warning : warnings) python_progress().warn(warning);
  return mesh;
}

}  // namespace

void bind_meshes(py::module_& module) {
  using py::arg;
  py::class_<Mesh>(module, "Mesh", "Triangles, in metres with +Y up. Each property is a copy.")
      .def(py::init(&mesh_from_arrays), arg("positions"), arg("triangles"), py::kw_only(),
           arg("colors") = py::none(), arg("uvs") = py::none(), arg("texture") = py::none())
      .def_property_readonly("positions",
                             [](const Mesh& mesh) { return rows_of<float>(mesh.positions, {3}); })
      .def_property_readonly(
          "triangles", [](const Mesh& mesh) { return rows_of<std::uint32_t>(mesh.triangles, {3}); })
      .def_property_readonly("colors",
                             [](const Mesh& mesh) {
                               return mesh.colors.empty() ? py::none()
                                                          : rows_of<std::uint8_t>(mesh.colors, {3});
                             })
      .def_property_readonly("uvs",
                             [](const Mesh& mesh) {
                               return mesh.uvs.empty() ? py::none()
                                                       : rows_of<float>(mesh.uvs, {3, 2});
                             })
      .def_property_readonly("textures", &textures_of)
      .def_property_readonly("triangle_textures",
                             [](const Mesh& mesh) {
                               std::vector<std::uint16_t> indices = mesh.triangle_materials;
                               indices.resize(mesh.triangles.size());
                               return rows_of<std::uint16_t>(indices, {});
                             })
      .def(
          "save",
          [](const Mesh& mesh, const std::filesystem::path& path) { write_mesh(path, mesh); },
          arg("path"), WithoutGil(), "As .glb, .obj or .ply.")
      .def("__repr__", [](const Mesh& mesh) {
        return fmt::format("<Mesh of {} vertices and {} triangles>", mesh.positions.size(),
                           mesh.triangles.size());
      });
  module.def("read_mesh", &read_mesh, arg("path"), WithoutGil(),
             "From any mesh file that telemesh reads.");
  module.def("encode_mesh", &encode_mesh, arg("mesh"), py::kw_only(), arg("codec") = "tfan",
             arg("bits") = AttributeBits().position, arg("max_error") = py::none(),
             arg("keep_order") = false,
             "Compresses a mesh. max_error, in metres, takes the place of bits.");
  module.def("decode_mesh", &decode_mesh, arg("data"), WithoutGil(), "What encode_mesh gave.");
}

}  // namespace telemesh::python
