#include "telemesh/animation/retargeting.h"

#include <gmock/gmock.h>

#include <numbers>

#include "animation/stick_figure.h"
#include "telemesh/animation/body_rig.h"
#include "telemesh/animation/grounding.h"
#include "telemesh/animation/motion_space.h"

namespace telemesh {
namespace {

/// Centimetres, with Z up.
Eigen::Matrix3f exporter_from_world() {
  return 100 * Eigen::AngleAxisf(std::numbers::pi_v<float> / 2, Eigen::Vector3f::UnitX()).matrix();
}

/// Glides 1 m forward in a second on its right leg, while the other limbs bend about odd axes.
std::vector<Pose> flailing_poses(const Skeleton& skeleton) {
  std::vector<Pose> poses(31, skeleton.rest_pose());
  for (std::size_t frame = 0; frame < poses.size(); ++frame) {
    const float share = static_cast<float>(frame) / 30;
    poses[frame][0].translation += exporter_from_world() * Eigen::Vector3f(0, 0, share);
    for (const std::size_t joint : {1, 3, 4, 6, 7, 10, 11}) {
      const Eigen::Vector3f axis(1, 0.1F * static_cast<float>(joint), 0.3F);
      poses[frame][joint].rotation = Eigen::AngleAxisf(0.5F + 0.5F * share, axis.normalized());
    }
  }
  return poses;
}

Motion motion_through(const Skeleton& skeleton, const std::vector<Pose>& poses) {
  return {skeleton, clip_from_poses("", poses, 30), poses.size(), 1.0 / 30};
}

TEST(Retargeting, CollarbonesThatTheMotionLacksSinkWithTheArms) {
  const Skeleton source = stick_figure({.arm_drop_rad = 1.2F});
  const Motion motion = motion_through(source, {2, source.rest_pose()});
  Character character;
  character.skeleton = body_skeleton({});
  character.joint_from_mesh = bind_at_rest(character.skeleton);
  character.mesh.positions = {Eigen::Vector3f::Zero()};
  character.weights = {{{0}, {1}}};
  const Humanoid body = body_humanoid();
  const auto slopes = [&](const RetargetOptions& options, std::size_t side) {
    const Clip clip = retarget(motion, kStickBody, character, body, options)->clip;
    const auto joints =
        forward_kinematics(character.skeleton, sample_pose(clip, character.skeleton, 0));
    const auto slope = [&](std::size_t from, std::size_t to) {
      return std::asin((joints[to].translation() - joints[from].translation()).normalized().y());
    };
    const Limb& arm = body.arms[side];
    return std::pair(slope(body.clavicles[side].value(), arm.upper), slope(arm.upper, arm.lower));
  };
  for (const std::size_t side : {0, 1}) {
    const float stiff = slopes({}, side).first;
    const auto [collarbone, arm] = slopes({.loosens_shoulders = true}, side);
    EXPECT_NEAR(collarbone - stiff, -1.2 / 6, 0.01);
    EXPECT_NEAR(arm, -1.2, 1e-3);
    const JointLink still = {std::nullopt, body.clavicles[side].value()};
    EXPECT_NEAR(slopes({.overrides = {still}, .loosens_shoulders = true}, side).first, stiff, 1e-4);
  }
}

TEST(Retargeting, LimbsPointAsTheSourcesDoAcrossRestPosesUnitsAndAxes) {
  const Skeleton source = stick_figure({.file_from_world = exporter_from_world()});
  const Motion motion = motion_through(source, flailing_poses(source));
  const Character character = stick_character({.arm_drop_rad = 0.8F, .thigh_m = 0.21F});
  const Result<Clip> clip = retarget(motion, kStickBody, character, kStickBody);
  ASSERT_TRUE(clip);
  for (const double time_s : {0.0, 0.5, 1.0}) {
    const auto from = forward_kinematics(source, sample_pose(motion.clip, source, time_s));
    const Pose pose = sample_pose(*clip, character.skeleton, time_s);
    const auto to = forward_kinematics(character.skeleton, pose);
    for (const std::size_t j : {3, 4, 6, 7, 10, 11, 13, 14}) {
      const Eigen::Vector3f wanted =
          exporter_from_world().inverse() * (from[j + 1].translation() - from[j].translation());
      const Eigen::Vector3f bone = to[j + 1].translation() - to[j].translation();
      EXPECT_LT((bone.normalized() - wanted.normalized()).norm(), 1e-3) << j;
    }
    EXPECT_NEAR(bounding_box(posed_mesh(character, pose).positions).min().y(), 0, 1e-4);
    // The legs are 0.63 m against 0.84.
    EXPECT_NEAR(to[0].translation().z(), 0.75 * time_s, 1e-3);
  }
}

TEST(Retargeting, PlantedFootIsFlatHoweverTheSourceRollsIt) {
  const Character character = stick_character();
  Pose rolled = character.skeleton.rest_pose();
  rolled[8].rotation = Eigen::AngleAxisf(0.35F, Eigen::Vector3f::UnitZ());
  const Clip clip = *retarget(motion_through(character.skeleton, {rolled, rolled}), kStickBody,
                              character, kStickBody);
  const auto joints =
      forward_kinematics(character.skeleton, sample_pose(clip, character.skeleton, 0));
  EXPECT_NEAR(joints[8].linear()(1, 1), 1, 1e-5);
}

TEST(MotionSpace, UnitAndUpAxisComeFromTheBody) {
  const Skeleton source = stick_figure({.file_from_world = exporter_from_world()});
  const MotionSpace space =
      infer_motion_space(motion_through(source, flailing_poses(source)), kStickBody);
  EXPECT_TRUE(space.world_from_motion().linear().isApprox(exporter_from_world().inverse()));
}

TEST(FalseFrames, AddedPoseAndDropoutAreFoundAndBridged) {
  const Skeleton source = stick_figure({.file_from_world = exporter_from_world()});
  const std::vector<Pose> truth = flailing_poses(source);
  EXPECT_FALSE(find_false_frames(motion_through(source, truth)).has_added_pose);

  std::vector<Pose> poses = truth;
  poses[0] = poses[10] = source.rest_pose();
  poses[10][0].translation.setZero();
  const Motion motion = motion_through(source, poses);
  const FalseFrames found = find_false_frames(motion);
  EXPECT_TRUE(found.has_added_pose);
  EXPECT_THAT(found.dropouts, testing::ElementsAre(10));
  const Motion mended = without_false_frames(motion, found);
  EXPECT_EQ(mended.frame_count, 30);
  for (const std::size_t frame : {1, 10, 30}) {
    EXPECT_TRUE(mended.pose(frame - 1)[0].translation.isApprox(truth[frame][0].translation));
    EXPECT_TRUE(mended.pose(frame - 1)[3].rotation.isApprox(truth[frame][3].rotation, 1e-4F));
  }
}

TEST(Grounding, TiltedFloorIsLevelledAndAJumpIsKept) {
  std::vector<float> lowest(150);
  for (std::size_t i = 0; i < lowest.size(); ++i) {
    lowest[i] = 3 + 0.001F * static_cast<float>(i) + (i >= 70 && i < 82 ? 0.3F : 0);
  }
  const std::vector<float> lifts = lifts_onto_floor(lowest, 1.0 / 30, 0.84F);
  for (const std::size_t i : {0, 60, 90, 149}) EXPECT_NEAR(lowest[i] + lifts[i], 0, 1e-5) << i;
  // The floor rises by 12 mm during the jump.
  EXPECT_NEAR(lowest[75] + lifts[75], 0.3, 0.012);
}

}  // namespace
}  // namespace telemesh
