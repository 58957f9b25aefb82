#pragma once

#include <string>

#include "telemesh/animation/model.h"

namespace telemesh {

/// Binary STL: the triangles, and nothing else.
std::string encode_stl(const Model& model);

}  // namespace telemesh
