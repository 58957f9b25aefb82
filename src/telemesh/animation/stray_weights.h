#pragma once

#include "telemesh/animation/character.h"
#include "telemesh/animation/humanoid.h"

namespace telemesh {

/// Makes each vertex that follows the body at all follow nothing else. Automatic weighting gives
/// shoes a share of a root joint on the floor, which draws them into spikes as the body walks away.
void drop_stray_weights(const Humanoid& body, Character& character);

}  // namespace telemesh
