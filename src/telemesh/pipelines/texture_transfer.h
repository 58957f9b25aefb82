#pragma once

#include "telemesh/core/executor.h"
#include "telemesh/geometry/mesh.h"

namespace telemesh {

/// Gives `shape`, which lies close to `source`, an atlas of its own with one texture, and paints
/// each texel with the colour of the nearest point of `source`. Texels are about as large as the
/// source's.
void transfer_texture(const Mesh& source, Mesh& shape, Executor& executor);

/// What each vertex shows of the mesh's materials, textures and colours.
std::vector<Rgb> colors_shown_at_vertices(const Mesh& mesh);

}  // namespace telemesh
