#pragma once

#include <string>

#include "telemesh/animation/model.h"
#include "telemesh/geometry/mesh.h"
#include "telemesh/io/output_set.h"

namespace telemesh {

/// Binary PLY with shared vertices, their normals, and their colours if the mesh has any.
std::string encode_ply(const Mesh& mesh);

/// Binary PLY, whose images are added to `files`. Normals and colours must be those of vertices.
/// Texture coordinates of corners, and a choice of textures, are written as MeshLab does.
std::string encode_ply(const Model& model, OutputSet& files);

}  // namespace telemesh
