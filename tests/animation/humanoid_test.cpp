#include "telemesh/animation/humanoid.h"

#include <gmock/gmock.h>

#include "animation/stick_figure.h"
#include "telemesh/animation/body_points.h"
#include "telemesh/animation/limbs_by_name.h"
#include "telemesh/animation/stray_weights.h"

namespace telemesh {
namespace {

TEST(Humanoid, LimbsAreFoundByNameInTheUsualConventions) {
  for (const StickShape& shape : std::vector<StickShape>{
           {"mixamorig:*Arm mixamorig:*ForeArm *Hand *UpLeg *Leg *Foot"},
           {"upperarm_* lowerarm_* hand_* thigh_* calf_* foot_*", {"l", "r"}},
           {"DEF-upper_arm.* DEF-forearm.* hand.* thigh.* shin.* foot.*", {"L", "R"}},
           {"J_Bip_*_UpperArm *_LowerArm *_Hand *_UpperLeg *_LowerLeg *_Foot", {"L", "R"}},
           {"Shoulder* Elbow* Wrist* Hip* Knee* Ankle*"},
           {"*Shldr *ForeArm *Hand *Thigh *Shin *Foot", {"l", "r"}},
           {"*humerus *radius *wrist *femur *tibia *foot", {"l", "r"}}}) {
    const NamedLimbs found = find_limbs_by_name(stick_figure(shape));
    EXPECT_THAT(found.missing, testing::IsEmpty()) << shape.limb_names;
    EXPECT_EQ(found.body.arms, kStickBody.arms) << shape.limb_names;
    EXPECT_EQ(found.body.legs, kStickBody.legs) << shape.limb_names;
  }
}

TEST(Humanoid, ShapeDecidesWhenNamesSayNothing) {
  const auto body = find_humanoid(stick_figure({"a* b* c* d* e* f*", {"1", "2"}, 0.8F}));
  ASSERT_TRUE(body);
  EXPECT_EQ(*body, kStickBody);
}

TEST(Humanoid, ToesOverruleMirroredNames) {
  const auto body = find_humanoid(stick_figure({.sides = {"Right", "Left"}}));
  ASSERT_TRUE(body);
  EXPECT_EQ(*body, kStickBody);
}

TEST(Humanoid, QuadrupedIsRefusedWithTheBonesThatWereNotFound) {
  const Skeleton upright = stick_figure({"*Arm *ForeArm *Hand *Haunch *Leg *Foot"});
  std::vector<Joint> joints(upright.joints().begin(), upright.joints().end());
  joints[kStickBody.chest].rest.translation = {0, 0, 0.45F};
  const auto body = find_humanoid(*Skeleton::create(joints));
  ASSERT_FALSE(body);
  EXPECT_THAT(body.error().message, testing::HasSubstr("left thigh, right thigh"));
  EXPECT_FALSE(find_humanoid(Skeleton()));
}

TEST(BodyMarkers, PointsLieOnTheJointsAndMoveWithThem) {
  const Character character = stick_character();
  Pose pose = character.skeleton.rest_pose();
  pose[kStickBody.hips].translation.z() += 2;
  const BodyPoints points =
      BodyMarkers(character, kStickBody).locate(forward_kinematics(character.skeleton, pose));
  EXPECT_TRUE(points[BodyPoint::kLeftElbow].isApprox(Eigen::Vector3f(0.48F, 1.37F, 2)));
  EXPECT_TRUE(points[BodyPoint::kRightKnee].isApprox(Eigen::Vector3f(-0.1F, 0.5F, 2)));
  EXPECT_TRUE(points[BodyPoint::kSpine].isApprox(Eigen::Vector3f(0, 1.145F, 2)));
  EXPECT_EQ(kTableJointNames[static_cast<std::size_t>(BodyPoint::kRightKnee)], "right_knee");
}

TEST(StrayWeights, ShoeLetsGoOfAJointOutsideTheBody) {
  Character character = stick_character();
  std::vector<Joint> joints(character.skeleton.joints().begin(), character.skeleton.joints().end());
  joints.push_back({"Floor", std::nullopt, {}});
  character.skeleton = *Skeleton::create(joints);
  character.weights = {{{8, 17}, {0.75F, 0.25F}}, {{17}, {1}}};
  drop_stray_weights(kStickBody, character);
  EXPECT_THAT(character.weights[0].weights, testing::ElementsAre(1, 0, 0, 0));
  EXPECT_THAT(character.weights[1].weights, testing::ElementsAre(1, 0, 0, 0));
}

}  // namespace
}  // namespace telemesh
