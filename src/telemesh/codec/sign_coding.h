#pragma once

#include <string>
#include <string_view>

#include "telemesh/core/result.h"
#include "telemesh/geometry/signs.h"

namespace telemesh {

/// Codes the nodes near the surface, each in the context of 16 earlier ones. The rest cost nothing.
/// No node on the border may be inside.
std::string encode_signs(const Signs& signs);

/// `signs` must have been reset to the encoder's grid.
Status decode_signs(std::string_view bytes, Signs& signs);

}  // namespace telemesh
