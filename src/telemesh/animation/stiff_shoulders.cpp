#include "telemesh/animation/stiff_shoulders.h"

#include <algorithm>
#include <cmath>

namespace telemesh {

bool has_stiff_shoulder(const Motion& motion, const Humanoid& body, std::size_t side) {
  constexpr float kLeastTurnRad = 0.005F;
  const std::optional<std::size_t> clavicle = body.clavicles.at(side);
  if (!clavicle) return true;
  const Eigen::Quaternionf rest = motion.skeleton.joints()[*clavicle].rest.rotation;
  for (std::size_t frame = 0; frame < motion.frame_count; ++frame) {
    if (motion.pose(frame)[*clavicle].rotation.angularDistance(rest) > kLeastTurnRad) return false;
  }
  return true;
}

void move_shoulder_with_arm(const Skeleton& skeleton, const Humanoid& body, std::size_t side,
                            std::span<Pose> poses) {
  // A real collarbone rises about 15 degrees between a hanging arm and a level one.
  constexpr float kShareOfArm = 1.0F / 6;
  const std::optional<std::size_t> clavicle = body.clavicles.at(side);
  if (!clavicle) return;
  const std::optional<std::size_t> chest = skeleton.joints()[*clavicle].parent;
  if (!chest) return;
  const Limb& arm = body.arms.at(side);

  // Directions are in the chest's frame.
  using Joints = std::vector<Eigen::Affine3f>;
  const auto direction = [&](const Joints& joints, std::size_t from, std::size_t to) {
    return Eigen::Vector3f((joints[*chest].linear().inverse() *
                            (joints[to].translation() - joints[from].translation()))
                               .normalized());
  };
  const Joints rest = forward_kinematics(skeleton, skeleton.rest_pose());
  const Eigen::Vector3f up =
      (rest[*chest].linear().inverse() * (body_orientation(body, rest) * Eigen::Vector3f::UnitY()))
          .normalized();
  const Eigen::Vector3f axis = direction(rest, *clavicle, arm.upper).cross(up);
  if (!(axis.norm() > 0.1F)) return;
  const auto elevation = [&](const Joints& joints) {
    return std::asin(std::clamp(direction(joints, arm.upper, arm.lower).dot(up), -1.0F, 1.0F));
  };

  std::vector<std::size_t> between = skeleton.chain(*chest, arm.upper);
  between.pop_back();
  const float rest_elevation = elevation(rest);
  for (Pose& pose : poses) {
    const Eigen::Quaternionf turn(Eigen::AngleAxisf(
        kShareOfArm * (elevation(forward_kinematics(skeleton, pose)) - rest_elevation),
        axis.normalized()));
    Eigen::Quaternionf above = Eigen::Quaternionf::Identity();
    for (const std::size_t joint : between) above *= pose[joint].rotation;
    pose[arm.upper].rotation =
        (above.inverse() * turn.inverse() * above * pose[arm.upper].rotation).normalized();
    pose[*clavicle].rotation = (turn * pose[*clavicle].rotation).normalized();
  }
}

}  // namespace telemesh
