#include "telemesh/animation/motion_space.h"

#include <algorithm>
#include <cmath>

#include "telemesh/animation/shortest_turn.h"
#include "telemesh/core/statistics.h"

namespace telemesh {
namespace {

float unit_for_legs_of(float length) {
  constexpr float kAdultLegM = 0.84F;
  // The metre, foot, decimetre, the CMU database's unit, the inch, centimetre and millimetre.
  constexpr std::array kUnitsM = {1.0F, 0.3048F, 0.1F, 0.056444F, 0.0254F, 0.01F, 0.001F};
  if (!(length > 0)) return 1;
  const auto misfit = [&](float unit_m) {
    return std::abs(std::log(unit_m * length / kAdultLegM));
  };
  const float usual_m = std::ranges::min(kUnitsM, {}, misfit);
  return misfit(usual_m) < 0.3F ? usual_m : kAdultLegM / length;
}

}  // namespace

Eigen::Affine3f MotionSpace::world_from_motion() const {
  return Eigen::Affine3f(shortest_turn(up, Eigen::Vector3f::UnitY())) * Eigen::Scaling(unit_m);
}

MotionSpace infer_motion_space(const Motion& motion, const Humanoid& body) {
  constexpr std::size_t kSamples = 100;
  Eigen::Vector3f rise = Eigen::Vector3f::Zero();
  std::vector<float> legs;
  for (std::size_t frame = 0; frame < motion.frame_count;
       frame += 1 + motion.frame_count / kSamples) {
    const auto joints = forward_kinematics(motion.skeleton, motion.pose(frame));
    for (const Limb& leg : body.legs) {
      rise += center_between(body.arms, joints) - joints[leg.end].translation();
    }
    legs.push_back(leg_length(body, joints));
  }
  Eigen::Index axis = 0;
  rise.cwiseAbs().maxCoeff(&axis);
  return {std::copysign(1.0F, rise[axis]) * Eigen::Vector3f::Unit(axis),
          unit_for_legs_of(median(legs))};
}

Motion in_world_space(Motion motion, const MotionSpace& space) {
  std::vector<Joint> joints(motion.skeleton.joints().begin(), motion.skeleton.joints().end());
  const auto turn_of = [&](const Joint& joint) {
    return shortest_turn(joint.parent ? Eigen::Vector3f(0, 1, 0) : space.up,
                         Eigen::Vector3f::UnitY());
  };
  for (JointTrack& track : motion.clip.tracks) {
    const Eigen::Quaternionf turn = turn_of(joints[track.joint]);
    for (Eigen::Vector3f& key : track.translation.values) key = space.unit_m * (turn * key);
    for (Eigen::Quaternionf& key : track.rotation.values) key = turn * key;
  }
  for (Joint& joint : joints) {
    joint.rest.translation = space.unit_m * (turn_of(joint) * joint.rest.translation);
    joint.rest.rotation = turn_of(joint) * joint.rest.rotation;
  }
  motion.skeleton = *Skeleton::create(std::move(joints));
  return motion;
}

}  // namespace telemesh
