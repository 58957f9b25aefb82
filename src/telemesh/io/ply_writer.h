#pragma once

#include <string>

#include "telemesh/geometry/mesh.h"

namespace telemesh {

/// Binary PLY with shared vertices, their normals, and their colours if the mesh has any.
std::string encode_ply(const Mesh& mesh);

}  // namespace telemesh
