#pragma once

#include <span>

#include "telemesh/animation/humanoid.h"
#include "telemesh/animation/motion.h"

namespace telemesh {

/// Whether the motion has no collarbone on that side, or one that never turns, as the CMU files.
bool has_stiff_shoulder(const Motion& motion, const Humanoid& body, std::size_t side);

/// Lets the collarbone on that side rise and sink with its arm, which points as before. Otherwise
/// the shoulders of a character that was bound in a T-pose stay up when its arms hang.
void move_shoulder_with_arm(const Skeleton& skeleton, const Humanoid& body, std::size_t side,
                            std::span<Pose> poses);

}  // namespace telemesh
