#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "telemesh/animation/body_rig.h"
#include "telemesh/codec/message.h"

namespace telemesh {

/// The people of a skeleton track at any time. `messages` run from a key to the first that is after
/// `time_us`, or to the last there is. Joints turn steadily from one frame to the next, unless
/// those are far apart in time or place, as where a loop starts again.
Result<std::vector<TrackedBody>> bodies_between(std::span<const Message> messages,
                                                std::int64_t time_us);

}  // namespace telemesh
