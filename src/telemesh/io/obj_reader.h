#pragma once

#include "telemesh/io/model_folder.h"

namespace telemesh {

/// A Wavefront OBJ with its MTL files, in the file's own order and units. Without faces it is a
/// point cloud. Throws InputError.
Model read_obj(ModelSource& source);

}  // namespace telemesh
