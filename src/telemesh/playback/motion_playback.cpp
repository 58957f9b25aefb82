#include "telemesh/playback/motion_playback.h"

#include <cmath>

#include "telemesh/animation/motion_space.h"
#include "telemesh/animation/retargeting.h"

namespace telemesh {
namespace {

Motion true_frames_of(Motion motion) {
  const FalseFrames frames = find_false_frames(motion);
  return without_false_frames(std::move(motion), frames);
}

Eigen::AlignedBox3f box_of_joints(const Motion& motion, const Eigen::Affine3f& world_from_motion) {
  constexpr std::size_t kEnoughFrames = 200;
  Eigen::AlignedBox3f box;
  for (std::size_t frame = 0; frame < motion.frame_count;
       frame += 1 + motion.frame_count / kEnoughFrames) {
    for (const Eigen::Affine3f& joint : forward_kinematics(motion.skeleton, motion.pose(frame))) {
      box.extend(world_from_motion * joint.translation());
    }
  }
  return box;
}

}  // namespace

MotionPlayback::MotionPlayback(Motion motion)
    : motion_(true_frames_of(std::move(motion))), body_(find_humanoid(motion_.skeleton)) {
  if (body_) {
    world_from_motion_ = infer_motion_space(motion_, *body_).world_from_motion();
  } else {
    // Nothing tells its unit, so it gets a size that suits the stage.
    const float scale = 2 / box_of_joints(motion_, world_from_motion_).sizes().maxCoeff();
    if (std::isnormal(scale)) world_from_motion_.scale(scale);
  }
  world_from_motion_.translation().y() -= box_of_joints(motion_, world_from_motion_).min().y();
}

std::vector<Eigen::Vector3f> MotionPlayback::bone_ends(double time_s) const {
  const Skeleton& skeleton = motion_.skeleton;
  const std::vector<Eigen::Affine3f> joints =
      forward_kinematics(skeleton, sample_pose(motion_.clip, skeleton, time_s));
  std::vector<Eigen::Vector3f> ends;
  for (std::size_t j = 0; j < joints.size(); ++j) {
    const std::optional<std::size_t> parent = skeleton.joints()[j].parent;
    if (!parent) continue;
    ends.emplace_back(world_from_motion_ * joints[*parent].translation());
    ends.emplace_back(world_from_motion_ * joints[j].translation());
  }
  return ends;
}

Status MotionPlayback::put_on(const Avatar& avatar) {
  retargeted_.reset();
  if (!body_) return body_.error();
  const Skeleton& skeleton = avatar.character().skeleton;
  // Planted feet do not slide, and limbs still point within 5 degrees of the motion's.
  Result<Retargeted> result = retarget(motion_, *body_, avatar.character(), avatar.body(),
                                       {.most_leg_turn_deg = 4.5F, .loosens_shoulders = true});
  if (!result) return result.error();
  retargeted_ = {skeleton, std::move(result->clip), avatar.at_rest().world_from_character};
  return {};
}

std::optional<AvatarPose> MotionPlayback::avatar_pose(double time_s) const {
  if (!retargeted_) return std::nullopt;
  return AvatarPose{sample_pose(retargeted_->clip, retargeted_->skeleton, time_s),
                    retargeted_->world_from_character};
}

}  // namespace telemesh
