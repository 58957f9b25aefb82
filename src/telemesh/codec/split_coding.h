#pragma once

#include <span>
#include <string>
#include <string_view>

#include "telemesh/core/result.h"
#include "telemesh/deformation/progressive_model.h"

namespace telemesh {

/// Adds the splits to `model`, and gives them as one level of docs/spectral-bitstream.md.
std::string encode_splits(std::span<const VertexSplit> splits, ProgressiveModel& model);

/// Adds a level's vertices to `model`, up to `most_vertices` in all. Its triangles count in so many
/// `materials`. Safe on untrusted bytes: after an error, the model has the vertices before the
/// damage.
Status decode_splits(std::string_view bytes, std::size_t most_vertices, std::size_t materials,
                     ProgressiveModel& model);

}  // namespace telemesh
