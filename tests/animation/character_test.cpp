#include "telemesh/animation/character.h"

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <numbers>

namespace telemesh {
namespace {

/// An arm along x with its elbow at x = 2, and three vertices beyond the elbow.
Character jointed_arm() {
  Character arm;
  arm.skeleton = *Skeleton::create(
      {{"shoulder", {}, {.translation = {1, 0, 0}}}, {"elbow", 0, {.translation = {1, 0, 0}}}});
  arm.joint_from_mesh = bind_at_rest(arm.skeleton);
  arm.mesh.positions.assign(3, {3, 0, 0});
  arm.weights = {{{0}, {1}}, {{1}, {1}}, {{0, 1}, {0.25F, 0.75F}}};
  return arm;
}

TEST(Character, TheRestPoseLeavesTheMeshAsItWasBound) {
  const Character arm = jointed_arm();
  EXPECT_EQ(posed_mesh(arm, arm.skeleton.rest_pose()).positions, arm.mesh.positions);
}

TEST(Character, AVertexGoesToTheWeightedMeanOfWhereItsJointsTakeIt) {
  const Character arm = jointed_arm();
  Pose pose = arm.skeleton.rest_pose();
  pose[1].rotation = Eigen::AngleAxisf(std::numbers::pi_v<float> / 2, Eigen::Vector3f::UnitZ());
  const Mesh mesh = posed_mesh(arm, pose);
  EXPECT_TRUE(mesh.positions[0].isApprox(Eigen::Vector3f(3, 0, 0)));
  EXPECT_TRUE(mesh.positions[1].isApprox(Eigen::Vector3f(2, 1, 0)));
  EXPECT_TRUE(mesh.positions[2].isApprox(Eigen::Vector3f(2.25F, 0.75F, 0)));
}

TEST(Character, TheFourStrongestWeightsAreKeptAndSumToOne) {
  const SkinWeights kept = strongest_weights(std::array{1.0F, 0.5F, 4.0F, 0.0F, 2.0F, 3.0F});
  EXPECT_THAT(kept.joints, testing::ElementsAre(2, 5, 4, 0));
  EXPECT_THAT(kept.weights, testing::Pointwise(testing::FloatEq(), {0.4F, 0.3F, 0.2F, 0.1F}));
  EXPECT_THAT(strongest_weights(std::array{0.0F, 0.0F}).weights, testing::ElementsAre(1, 0, 0, 0));
}

TEST(Character, FaultsAreNamed) {
  const auto fault_after = [](auto damage) {
    Character arm = jointed_arm();
    damage(arm);
    return find_fault(arm).value_or(Error{}).message;
  };
  using testing::HasSubstr;
  EXPECT_EQ(fault_after([](Character&) {}), "");
  EXPECT_THAT(fault_after([](Character& c) { c.weights.pop_back(); }), HasSubstr("2 vertices"));
  EXPECT_THAT(fault_after([](Character& c) { c.joint_from_mesh.clear(); }), HasSubstr("bind"));
  EXPECT_THAT(fault_after([](Character& c) { c.weights[1].joints[3] = 2; }), HasSubstr("joint 2"));
  EXPECT_THAT(fault_after([](Character& c) { c.weights[2].weights[0] = 1; }), HasSubstr("sum"));
  EXPECT_THAT(fault_after([](Character& c) { c.clips = {{"wag", {{9, {}, {}, {}}}}}; }),
              HasSubstr("wag"));
}

}  // namespace
}  // namespace telemesh
