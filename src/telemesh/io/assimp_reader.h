#pragma once

#include <string>

#include "telemesh/io/model_folder.h"

namespace telemesh {

/// Whether Assimp reads files with this extension, which has its dot.
bool assimp_reads(const std::string& extension);

/// A scene that Assimp reads from `bytes`, which stand for the source's file: COLLADA, and the
/// formats that have no reader here. It sees other files only through the source's folder. Throws
/// InputError.
Model read_through_assimp(const std::string& bytes, ModelSource& source);

}  // namespace telemesh
