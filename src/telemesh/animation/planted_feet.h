#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "telemesh/animation/pose_retargeter.h"

namespace telemesh {

/// What a foot stands on in one frame.
enum class Footing : std::uint8_t { kNone, kHeel, kBall };

/// For the left foot and the right, one for each frame.
using Footings = std::array<std::vector<Footing>, 2>;

/// A foot is planted while its ankle or its ball is nearly still for a tenth of a second or more,
/// and it is not well above the other. `up` is in the motion's axes.
Footings find_footings(const Motion& motion, const Humanoid& body, const Eigen::Vector3f& up);

/// The mean speed over the floor of what the feet stand on, in the skeleton's units a second. The
/// poses have +Y up.
float sliding_speed(const Skeleton& skeleton, const Humanoid& body, std::span<const Pose> poses,
                    const Footings& footings, double frame_time_s);

/// Holds planted feet where they are. Shifting the whole body does most of it, which turns no bone.
/// The legs do the rest, but no thigh or shin turns by more than `most_turn_deg`: beyond that the
/// foot slides. The poses are those that `retargeter` made for `skeleton`.
void plant_feet(const PoseRetargeter& retargeter, const Skeleton& skeleton, const Humanoid& body,
                const Footings& footings, double frame_time_s, float most_turn_deg,
                std::span<Pose> poses);

}  // namespace telemesh
