#pragma once

#include "telemesh/io/footage.h"

namespace telemesh {

/// Opens one camera's folder of images, or one depth image. `known` is what a rig says of the
/// camera; without it, the lens and the unit are those of the folder's layout, if it has any.
/// Throws InputError.
Footage open_folder_footage(const std::filesystem::path& path, const std::optional<Camera>& known,
                            std::optional<double> frames_per_second);

}  // namespace telemesh
