#include "telemesh/animation/retargeting.h"

#include <utility>

#include "telemesh/animation/grounding.h"
#include "telemesh/animation/pose_retargeter.h"

namespace telemesh {

Result<Clip> retarget(const Motion& motion, const Humanoid& motion_body, const Character& character,
                      const Humanoid& character_body) {
  const Skeleton& skeleton = character.skeleton;
  const Motion captured = without_false_frames(motion, find_false_frames(motion));
  const Result<PoseRetargeter> retargeter =
      PoseRetargeter::create(captured, motion_body, skeleton, character_body);
  if (!retargeter) return retargeter.error();
  std::vector<Pose> poses;
  for (std::size_t frame = 0; frame < captured.frame_count; ++frame)
    poses.push_back(retargeter->follow(captured.pose(frame)));

  const std::vector<float> lifts = lifts_onto_floor(
      lowest_points(character, poses), motion.frame_time_s,
      leg_length(character_body, forward_kinematics(skeleton, skeleton.rest_pose())));
  for (std::size_t frame = 0; frame < poses.size(); ++frame)
    retargeter->move(poses[frame], {0, lifts[frame], 0});
  Clip clip = clip_from_poses(motion.clip.name, poses, 1 / motion.frame_time_s);
  if (std::optional<Error> fault = find_fault(clip, skeleton)) return *std::move(fault);
  return clip;
}

}  // namespace telemesh
