#pragma once

#include "telemesh/animation/character.h"
#include "telemesh/animation/humanoid.h"
#include "telemesh/animation/motion.h"
#include "telemesh/animation/pose_retargeter.h"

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

struct RetargetOptions {
  /// As for PoseRetargeter.
  std::vector<JointLink> overrides = {};
  /// How far a thigh or a shin may turn from the motion's to keep a planted foot from sliding. At
  /// 0, feet are left alone.
  float most_leg_turn_deg = 0;
  /// Collarbones that the motion never turns, and no override names, follow their arms.
  bool loosens_shoulders = false;
};

struct Retargeted {
  Clip clip;
  std::size_t frame_count = 0;
  std::vector<JointLink> links;
  /// The largest angle between a bone of an arm or a leg and the motion's, in any frame.
  float limb_error_deg = 0;
  /// As sliding_speed() has it, before and after the feet were held.
  float loose_sliding_per_s = 0;
  float sliding_per_s = 0;
};

/// As above, with choices, and with figures on how well it went.
Result<Retargeted> retarget(const Motion& motion, const Humanoid& motion_body,
                            const Character& character, const Humanoid& character_body,
                            const RetargetOptions& options);

}  // namespace telemesh
