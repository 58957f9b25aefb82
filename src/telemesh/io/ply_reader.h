#pragma once

#include "telemesh/io/model_folder.h"

namespace telemesh {

/// A PLY mesh or point cloud, in the file's own order and units, with the textures that MeshLab
/// names in its comments. Throws InputError.
Model read_ply(ModelSource& source);

}  // namespace telemesh
