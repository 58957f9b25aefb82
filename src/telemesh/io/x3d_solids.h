#pragma once

#include <optional>

#include "telemesh/animation/model.h"
#include "telemesh/io/x3d_file.h"

namespace telemesh {

/// The part that a Box, Sphere, Cylinder, Cone, Extrusion or flat shape makes, with the texture
/// coordinates of the specification (ISO/IEC 19775-1, sections 13 and 14), whose origin is at the
/// bottom left. Nothing for any other node. Throws InputError.
std::optional<Model> read_x3d_solid(const X3dNode& geometry);

}  // namespace telemesh
