#pragma once

#include <filesystem>

#include "telemesh/geometry/mesh.h"

namespace telemesh {

/// Writes an OBJ with shared vertices, and beside it a material library and a JPEG for each
/// texture, if the mesh has materials. No earlier file is replaced until all are written.
void write_obj(const std::filesystem::path& path, const Mesh& mesh);

}  // namespace telemesh
