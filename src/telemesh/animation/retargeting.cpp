#include "telemesh/animation/retargeting.h"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <utility>

#include "telemesh/animation/grounding.h"
#include "telemesh/animation/planted_feet.h"
#include "telemesh/animation/shortest_turn.h"
#include "telemesh/animation/stiff_shoulders.h"

namespace telemesh {
namespace {

std::vector<Eigen::Vector3f> limb_bones(const Skeleton& skeleton, const Humanoid& body,
                                        const Pose& pose) {
  const std::vector<Eigen::Affine3f> joints = forward_kinematics(skeleton, pose);
  std::vector<Eigen::Vector3f> bones;
  for (const Limb& limb : {body.arms[0], body.arms[1], body.legs[0], body.legs[1]}) {
    bones.emplace_back(joints[limb.lower].translation() - joints[limb.upper].translation());
    bones.emplace_back(joints[limb.end].translation() - joints[limb.lower].translation());
  }
  return bones;
}

float largest_angle_deg(std::span<const Eigen::Vector3f> source, const Eigen::Vector3f& source_up,
                        std::span<const Eigen::Vector3f> target) {
  float largest_rad = 0;
  for (std::size_t b = 0; b < source.size(); ++b) {
    const Eigen::Vector3f aim = shortest_turn(source_up, Eigen::Vector3f::UnitY()) * source[b];
    largest_rad =
        std::max(largest_rad, std::atan2(aim.cross(target[b]).norm(), aim.dot(target[b])));
  }
  return largest_rad * 180 / std::numbers::pi_v<float>;
}

}  // namespace

Result<Clip> retarget(const Motion& motion, const Humanoid& motion_body, const Character& character,
                      const Humanoid& character_body) {
  Result<Retargeted> result = retarget(motion, motion_body, character, character_body, {});
  if (!result) return result.error();
  return std::move(result->clip);
}

Result<Retargeted> retarget(const Motion& motion, const Humanoid& motion_body,
                            const Character& character, const Humanoid& character_body,
                            const RetargetOptions& options) {
  const Skeleton& skeleton = character.skeleton;
  const double frame_time_s = motion.frame_time_s;
  const Motion captured = without_false_frames(motion, find_false_frames(motion));
  const Result<PoseRetargeter> retargeter =
      PoseRetargeter::create(captured, motion_body, skeleton, character_body, options.overrides);
  if (!retargeter) return retargeter.error();
  std::vector<Pose> poses;
  for (std::size_t frame = 0; frame < captured.frame_count; ++frame)
    poses.push_back(retargeter->follow(captured.pose(frame)));
  for (std::size_t side = 0; side < 2 && options.loosens_shoulders; ++side) {
    const auto is_clavicle = [&](const JointLink& link) {
      return link.target == character_body.clavicles[side];
    };
    if (std::ranges::none_of(options.overrides, is_clavicle) &&
        has_stiff_shoulder(captured, motion_body, side))
      move_shoulder_with_arm(skeleton, character_body, side, poses);
  }

  Retargeted result = {{}, poses.size(), retargeter->links()};
  const Footings footings = find_footings(captured, motion_body, retargeter->source_up());
  result.loose_sliding_per_s =
      sliding_speed(skeleton, character_body, poses, footings, frame_time_s);
  if (options.most_leg_turn_deg > 0) {
    plant_feet(*retargeter, skeleton, character_body, footings, frame_time_s,
               options.most_leg_turn_deg, poses);
  }
  result.sliding_per_s = sliding_speed(skeleton, character_body, poses, footings, frame_time_s);

  const std::vector<float> lifts = lifts_onto_floor(
      lowest_points(character, poses), frame_time_s,
      leg_length(character_body, forward_kinematics(skeleton, skeleton.rest_pose())));
  for (std::size_t frame = 0; frame < poses.size(); ++frame) {
    retargeter->move(poses[frame], {0, lifts[frame], 0});
    result.limb_error_deg =
        std::max(result.limb_error_deg,
                 largest_angle_deg(limb_bones(motion.skeleton, motion_body, captured.pose(frame)),
                                   retargeter->source_up(),
                                   limb_bones(skeleton, character_body, poses[frame])));
  }
  result.clip = clip_from_poses(motion.clip.name, poses, 1 / frame_time_s);
  if (std::optional<Error> fault = find_fault(result.clip, skeleton)) return *std::move(fault);
  return result;
}

}  // namespace telemesh
