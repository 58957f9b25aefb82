#pragma once

#include <string>

#include "telemesh/io/model_folder.h"

namespace telemesh {

/// A COLLADA file as UTF-8 that Assimp can be trusted with. Assimp believes counts, makes a
/// negative index zero, and follows instances until its stack or the memory ends: such files are
/// refused here, with an InputError.
std::string checked_collada(ModelSource& source);

}  // namespace telemesh
