#pragma once

#include "telemesh/animation/humanoid.h"
#include "telemesh/animation/motion.h"

namespace telemesh {

/// The unit and the up axis of a motion, which a BVH file does not state.
struct MotionSpace {
  /// One of the axes, or its opposite.
  Eigen::Vector3f up = Eigen::Vector3f::UnitY();
  float unit_m = 1;

  /// To metres, with +Y up.
  [[nodiscard]] Eigen::Affine3f world_from_motion() const;
};

/// Up is the axis along which the body mostly stands. The unit is the usual one that gives the legs
/// an adult's length, or else whatever does; so a child's motion may come out too large.
MotionSpace infer_motion_space(const Motion& motion, const Humanoid& body);

/// The same motion in metres, with +Y up.
Motion in_world_space(Motion motion, const MotionSpace& space);

}  // namespace telemesh
