#pragma once

#include <span>
#include <string>

#include "telemesh/io/model_folder.h"

namespace telemesh {

/// Gives `model` a plain material, and then one for each of `names` from the MTL files that an
/// OBJ's `mtllib` statements name. Whatever is missing is a warning.
void add_obj_materials(std::span<const std::string> libraries, std::span<const std::string> names,
                       ModelSource& source, Model& model);

}  // namespace telemesh
