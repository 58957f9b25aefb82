#pragma once

#include <string>

#include "telemesh/animation/model.h"
#include "telemesh/io/output_set.h"

namespace telemesh {

/// COLLADA 1.4.1, with a geometry for each material. Its images are added to `files`. The model
/// needs triangles.
std::string encode_collada(const Model& model, OutputSet& files);

}  // namespace telemesh
