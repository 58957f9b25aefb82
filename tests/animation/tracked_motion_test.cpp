#include "telemesh/animation/tracked_motion.h"

#include <gtest/gtest.h>

#include "animation/stick_figure.h"
#include "telemesh/animation/bone_map.h"
#include "telemesh/animation/mannequin.h"
#include "telemesh/animation/retargeting.h"

namespace telemesh {
namespace {

TEST(TrackedMotion, AGapIsBridgedAtEvenStepsOnTheLastPhysique) {
  std::vector<TrackedFrame> frames;
  for (const int number : {0, 1, 2, 6, 7}) {
    TrackedBody body;
    body.physique.thigh_m = number < 7 ? 0.3F : 0.5F;
    body.pose.position.x() = 0.1F * static_cast<float>(number);
    frames.push_back({number, 5'000'000 + 40'000 * number, {body}});
  }
  const Motion motion = body_motion(frames, 0);
  EXPECT_EQ(motion.frame_count, 8U);
  EXPECT_NEAR(motion.frame_time_s, 0.04, 1e-9);
  EXPECT_NEAR(motion.pose(4)[0].translation.x(), 0.4, 1e-5);
  EXPECT_EQ(motion.pose(0)[index_of(Bone::kLeftShin)].translation.y(), -0.5F);
}

TEST(TrackedMotion, TheTablePointsOfOurOwnSkeletonAreFoundAgain) {
  TrackedBody body;
  for (Eigen::Quaternionf& rotation : body.pose.rotations)
    rotation = Eigen::Quaternionf(12, 1, 2, -1).normalized();
  const Motion motion = body_motion(std::array{TrackedFrame{0, 0, {body}}}, 0);
  const TablePoints truth = table_points({}, bone_frames({}, body.pose));
  const TrackedBody found = TablePointFinder(motion, body_humanoid(), {}).at(0);
  for (std::size_t p = 0; p < kTableJointCount; ++p)
    EXPECT_LT((found.points[p] - truth[p]).norm(), 1e-4) << kTableJointNames[p];
}

/// The right leg stays upright while the left swings, and the whole body creeps
/// along X.
Motion creeping_stand(float creep_m_per_s) {
  const Skeleton skeleton = stick_figure();
  std::vector<Pose> poses(31, skeleton.rest_pose());
  for (std::size_t frame = 0; frame < poses.size(); ++frame) {
    const float time_s = static_cast<float>(frame) / 30;
    poses[frame][0].translation.x() = creep_m_per_s * time_s;
    poses[frame][kStickBody.legs[0].upper].rotation =
        Eigen::AngleAxisf(-0.5F - time_s, Eigen::Vector3f::UnitX());
  }
  return {skeleton, clip_from_poses("", poses, 30), poses.size(), 1.0 / 30};
}

float right_foot_travel_m(const Character& character, const Clip& clip) {
  const auto ankle = [&](double time_s) -> Eigen::Vector3f {
    const Pose pose = sample_pose(clip, character.skeleton, time_s);
    return forward_kinematics(character.skeleton, pose)[kStickBody.legs[1].end].translation();
  };
  return (ankle(1) - ankle(0)).norm();
}

TEST(PlantedFeet, AFootThatCreepsIsHeldAndOneThatGlidesIsNot) {
  const Character character = stick_character({.thigh_m = 0.5F});
  const float scale = 0.92F / 0.84F;
  const auto travel_m = [&](float creep_m_per_s, float most_turn_deg) {
    const Result<Retargeted> result = retarget(creeping_stand(creep_m_per_s), kStickBody, character,
                                               kStickBody, {.most_leg_turn_deg = most_turn_deg});
    EXPECT_LT(result->limb_error_deg, most_turn_deg + 0.05);
    return right_foot_travel_m(character, result->clip);
  };
  EXPECT_NEAR(travel_m(0.05F, 0), 0.05 * scale, 1e-3);
  EXPECT_LT(travel_m(0.05F, 4.5F), 1e-3);
  EXPECT_GT(travel_m(0.05F, 0.2F), 0.01);
  EXPECT_NEAR(travel_m(1, 4.5F), scale, 1e-3);
}

TEST(PoseRetargeter, ALivePoseStandsOnTheFloorWithItsArmsOut) {
  const Character character = stick_character({.arm_drop_rad = 0.8F, .thigh_m = 0.6F});
  const Skeleton source = body_skeleton({});
  const auto retargeter = PoseRetargeter::create(source, body_humanoid(), character, kStickBody);
  ASSERT_TRUE(retargeter);
  const auto joints =
      forward_kinematics(character.skeleton, retargeter->follow(source.rest_pose()));
  EXPECT_NEAR(joints[9].translation().y(), 0, 1e-5);
  EXPECT_TRUE((joints[5].translation() - joints[3].translation())
                  .isApprox(Eigen::Vector3f(0.55F, 0, 0), 1e-4F));
}

TEST(BoneMap, NamesThePartsOfASkeletonThatNeitherNamesNorShapeReveal) {
  std::vector<Joint> joints;
  const Skeleton stick = stick_figure();
  std::ranges::copy(stick.joints(), std::back_inserter(joints));
  joints[4].name = "rig:Bone.012";
  for (const Limb& leg : kStickBody.legs)
    joints[leg.upper].rest.rotation = Eigen::AngleAxisf(-1.5F, Eigen::Vector3f::UnitX());
  const Skeleton seated = *Skeleton::create(joints);
  PartJointNames names;
  ASSERT_FALSE(find_humanoid(seated, names));
  names[2] = "bone.012";
  const Result<Humanoid> body = find_humanoid(seated, names);
  ASSERT_TRUE(body) << body.error().message;
  EXPECT_EQ(*body, kStickBody);
  names[2] = "Head";
  EXPECT_NE(find_humanoid(seated, names).error().message.find("does not hang"), std::string::npos);
}

TEST(Mannequin, IsASoundCharacterOfThePersonsHeight) {
  const Character figure = make_mannequin(body_skeleton({}), body_humanoid());
  EXPECT_FALSE(find_fault(figure));
  EXPECT_GT(enclosed_volume(figure.mesh), 0);
  EXPECT_NEAR(bounding_box(figure.mesh.positions).sizes().y(), Physique().height_m(), 0.03);
}

}  // namespace

}  // namespace telemesh
