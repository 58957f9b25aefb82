#pragma once

#include "telemesh/animation/body_rig.h"

namespace telemesh {

/// The measures that these joints have. Those of points without confidence are set by proportion.
Physique physique_from_points(const TablePoints& points,
                              const std::array<float, kTableJointCount>& confidence);

/// The pose whose bones point as these joints do. Knees and elbows are hinges. What the joints
/// leave open, such as the twist of a straight limb, stays as in `previous` if there is one, and is
/// else what is most natural. Points without confidence are not used; shoulders and hips always
/// are.
BodyPose pose_from_points(const TablePoints& points,
                          const std::array<float, kTableJointCount>& confidence,
                          const BodyPose* previous = nullptr);

}  // namespace telemesh
