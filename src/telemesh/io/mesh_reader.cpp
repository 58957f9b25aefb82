#include "telemesh/io/mesh_reader.h"

#include "telemesh/core/input_error.h"
#include "telemesh/io/model_mesh.h"
#include "telemesh/io/model_reader.h"

namespace telemesh {

MeshFile::MeshFile(const std::filesystem::path& path)
    : path_(path), file_(std::make_unique<ModelFile>(path)) {}

MeshFile::~MeshFile() = default;

std::span<const int> MeshFile::frame_numbers() const { return file_->frame_numbers(); }

Mesh MeshFile::read(std::size_t index, std::vector<std::string>& warnings) const {
  return welded_surface_of(file_->read(index, warnings), path_.string(), warnings);
}

Mesh welded_surface_of(const Model& model, std::string_view where,
                       std::vector<std::string>& warnings) {
  if (model.triangles.empty())
    throw InputError("{} has no triangles. It is a point cloud, and this needs a surface.", where);
  std::vector<std::string> own;
  Mesh mesh = mesh_of(model, own);
  for (const std::string& warning : own) warnings.push_back(fmt::format("{}: {}", where, warning));
  weld_vertices(mesh);
  return mesh;
}

Mesh read_mesh(const std::filesystem::path& path) {
  std::vector<std::string> warnings;
  return MeshFile(path).read(0, warnings);
}

}  // namespace telemesh
