#pragma once

#include <filesystem>

#include "telemesh/animation/model.h"

namespace telemesh {

/// A binary or text STL, in the file's units. Equal vertices are merged, and the facets' normals,
/// which their corners imply, are left out. Throws InputError.
Model read_stl(const std::filesystem::path& path);

}  // namespace telemesh
