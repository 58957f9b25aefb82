#pragma once

#include <optional>

#include "telemesh/animation/model.h"
#include "telemesh/io/x3d_file.h"

namespace telemesh {

/// The part that an X3D geometry of listed vertices makes: a set of faces, triangles, quads,
/// strips, fans or points, or an ElevationGrid. Nothing for any other node. If it `is_textured` and
/// gives no texture coordinates, it gets those of the specification. Throws InputError.
std::optional<Model> read_x3d_mesh(const X3dNode& geometry, bool is_textured);

}  // namespace telemesh
