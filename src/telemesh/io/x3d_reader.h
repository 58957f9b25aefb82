#pragma once

#include "telemesh/io/model_folder.h"

namespace telemesh {

/// The shapes of an X3D scene in XML, as it stands before anything moves, with the files that it
/// inlines. Throws InputError.
Model read_x3d(ModelSource& source);

}  // namespace telemesh
