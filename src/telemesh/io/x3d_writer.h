#pragma once

#include <string>

#include "telemesh/animation/model.h"
#include "telemesh/io/output_set.h"

namespace telemesh {

/// X3D 3.3 in XML, with a shape for each material. Its images are added to `files`.
std::string encode_x3d(const Model& model, OutputSet& files);

}  // namespace telemesh
