#pragma once

#include <filesystem>

#include "telemesh/animation/model.h"
#include "telemesh/geometry/mesh.h"
#include "telemesh/io/output_set.h"

namespace telemesh {

/// Writes an OBJ with shared vertices, and beside it a material library and a JPEG for each
/// texture, if the mesh has materials. No earlier file is replaced until all are written.
void write_obj(const std::filesystem::path& path, const Mesh& mesh);

/// The text of an OBJ, whose vertices and faces keep their order. Its library and images are added
/// to `files`. Colours must be those of vertices, and not of corners.
std::string encode_obj(const Model& model, OutputSet& files);

}  // namespace telemesh
