#pragma once

#include <string_view>

#include "telemesh/animation/motion.h"
#include "telemesh/core/result.h"

namespace telemesh {

/// Reads a Biovision hierarchy, in the file's own units and axes: see infer_motion_space().
///
/// Channels may come in any order on any joint, and a position channel replaces that part of the
/// joint's OFFSET. An End Site becomes a joint, named after its parent with "_End". Letter case,
/// spacing, line ends and decimal commas do not matter, and names may hold spaces.
///
/// Safe on untrusted bytes: memory is in proportion to their number. An error names the line.
Result<Motion> decode_bvh(std::string_view bytes);

}  // namespace telemesh
