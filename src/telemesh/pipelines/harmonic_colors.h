#pragma once

#include <string_view>

#include "telemesh/animation/model.h"
#include "telemesh/core/executor.h"

namespace telemesh {

/// A model's shape as something to draw: blue where that harmonic is negative, and red where it is
/// positive. Throws InputError, which begins with `where`.
Mesh colored_by_harmonic(Model model, int harmonic, std::string_view where, Executor& executor);

}  // namespace telemesh
