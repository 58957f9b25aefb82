#pragma once

#include "telemesh/io/footage.h"

namespace telemesh {

/// Opens the .bag that librealsense records, which takes one pass over the file. Times are those
/// of the depth images' headers. Throws InputError.
Footage open_realsense_footage(const std::filesystem::path& path);

}  // namespace telemesh
