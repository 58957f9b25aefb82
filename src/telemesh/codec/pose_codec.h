#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "telemesh/animation/body_rig.h"
#include "telemesh/codec/message.h"

namespace telemesh {

// The pose track (docs/bitstreams.md). Each message is a key, so any may be dropped.

/// The most that one person takes, the payload's own start included.
inline constexpr std::size_t kLargestPosePayload = 80;
inline constexpr int kLargestPosePerson = 65535;

/// A whole message, with the sender, number and times of `header`. Keeps each rotation within 0.4
/// degrees, the hips within half a millimetre and each measure within one. A pose so contorted that
/// it would not fit is kept more coarsely. Confidences come back as their mean, in thirds. People
/// after the first 16 are left out.
std::string write_pose_message(std::span<const TrackedBody> bodies, MessageHeader header);

/// From a payload. Safe on untrusted bytes. SkeletonDecoder takes these messages too.
Result<std::vector<TrackedBody>> read_pose_payload(std::string_view payload);

/// Whether it is coded in this way, and not as the skeleton track is.
bool is_pose_payload(std::string_view payload);

}  // namespace telemesh
