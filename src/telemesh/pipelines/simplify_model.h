#pragma once

#include <string>
#include <vector>

#include "telemesh/animation/model.h"
#include "telemesh/core/executor.h"

namespace telemesh {

/// Brings a mesh down to at most `max_triangles`, by meshoptimizer's edge collapses. Those that are
/// left are on vertices of the original, with their skin weights.
///
/// Where the seams of its texture allow that at little cost in shape, the materials and the images
/// stay as they are. Otherwise the colours are painted on one new atlas, and `warnings` says what
/// that could not carry. Throws InputError if nothing would be left.
void simplify_model(Model& model, std::size_t max_triangles, Executor& executor,
                    std::vector<std::string>& warnings);

}  // namespace telemesh
