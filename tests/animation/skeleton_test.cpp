#include "telemesh/animation/skeleton.h"

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <limits>
#include <numbers>

namespace telemesh {
namespace {

TEST(Skeleton, AChildIsScaledThenTurnedThenMovedByItsParent) {
  const Eigen::Quaternionf quarter(
      Eigen::AngleAxisf(std::numbers::pi_v<float> / 2, Eigen::Vector3f::UnitZ()));
  const Skeleton skeleton = *Skeleton::create({{"root", {}, {{5, 0, 0}, quarter, {2, 3, 1}}},
                                               {"child", 0, {.translation = {1, 0, 0}}},
                                               {"grandchild", 1, {.translation = {0, 1, 0}}},
                                               {"second root", {}, {.translation = {0, 0, 7}}}});
  const auto world = forward_kinematics(skeleton, skeleton.rest_pose());
  EXPECT_TRUE(world[1].translation().isApprox(Eigen::Vector3f(5, 2, 0)));
  EXPECT_TRUE(world[2].translation().isApprox(Eigen::Vector3f(2, 2, 0)));
  EXPECT_TRUE(world[3].translation().isApprox(Eigen::Vector3f(0, 0, 7)));
}

TEST(Skeleton, FindsTheFirstJointOfAName) {
  const Skeleton skeleton = *Skeleton::create({{"a", {}, {}}, {"b", 0, {}}, {"b", 0, {}}});
  EXPECT_EQ(skeleton.find("b"), 1U);
  EXPECT_EQ(skeleton.find("B"), std::nullopt);
}

TEST(Skeleton, RefusesAParentThatIsNotBeforeItsChild) {
  for (const std::size_t parent : {1U, 2U}) {
    const Result<Skeleton> skeleton = Skeleton::create({{"hip", {}, {}}, {"knee", parent, {}}});
    ASSERT_FALSE(skeleton.ok());
    EXPECT_THAT(skeleton.error().message, testing::HasSubstr("knee"));
  }
}

TEST(Skeleton, RefusesARestTransformThatIsNoTransform) {
  constexpr float kNan = std::numeric_limits<float>::quiet_NaN();
  EXPECT_FALSE(Skeleton::create({{"hip", {}, {.translation = {kNan, 0, 0}}}}).ok());
  EXPECT_FALSE(Skeleton::create({{"hip", {}, {.rotation = {0, 0, 0, 0}}}}).ok());
}

}  // namespace
}  // namespace telemesh
