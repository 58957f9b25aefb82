#pragma once

#include "telemesh/animation/character.h"
#include "telemesh/animation/humanoid.h"
#include "telemesh/animation/motion.h"

namespace telemesh {

/// A clip in which `character` does what `motion` does, in the character's units, with +Y up and
/// the floor at y = 0.
///
/// Arms and legs point exactly as the motion's do, whatever the two rest poses, and the path is
/// scaled by the ratio of the legs. Fingers keep their rest pose. The clip leaves out the motion's
/// false frames, so its time 0 is the first true one. The character must stand in its rest pose.
/// Fails if either body has legs of no length, or numbers too large to work with. See
/// drop_stray_weights() first.
Result<Clip> retarget(const Motion& motion, const Humanoid& motion_body, const Character& character,
                      const Humanoid& character_body);

}  // namespace telemesh
