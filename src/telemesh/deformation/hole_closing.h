#pragma once

#include <cstdint>

#include "telemesh/core/function_ref.h"
#include "telemesh/geometry/mesh.h"

namespace telemesh {

/// Closes each hole of an oriented mesh with triangles on the hole's own vertices, whose edges are
/// as short as can be (Barequet and Sharir 1995). Two vertices that `may_join` refuses get an edge
/// only if there is no other way.
void close_holes(Mesh& mesh, FunctionRef<bool(std::uint32_t, std::uint32_t)> may_join);

}  // namespace telemesh
