#pragma once

#include <optional>

#include "telemesh/animation/humanoid.h"

namespace telemesh {

/// The second step of find_humanoid(): the head, arms and legs among the five longest branches of
/// the rest pose. It takes the body to face +Z, or -Y if Z is up.
std::optional<Humanoid> find_limbs_by_shape(const Skeleton& skeleton);

}  // namespace telemesh
