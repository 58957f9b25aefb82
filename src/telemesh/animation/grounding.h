#pragma once

#include <span>
#include <vector>

#include "telemesh/animation/character.h"

namespace telemesh {

/// The least y of the character's surface in each pose.
std::vector<float> lowest_points(const Character& character, std::span<const Pose> poses);

/// How far to raise each frame so that the body's lowest point, given for each, never goes below
/// y = 0 and leaves it only to jump. Whatever stays up for more than a second counts as standing on
/// the floor, which levels a capture that tilts or drifts. `leg_length` is in the heights' unit.
std::vector<float> lifts_onto_floor(std::span<const float> lowest, double frame_time_s,
                                    float leg_length);

}  // namespace telemesh
