#include "telemesh/animation/two_bone_ik.h"

#include <gtest/gtest.h>

namespace telemesh {
namespace {

TEST(TwoBoneIk, BonesOfThreeAndFourReachFiveAtARightAngle) {
  const LimbDirections leg = solve_two_bone_ik({0, -5, 0}, 3, 4, {0, 7, 2});
  EXPECT_TRUE(leg.upper.isApprox(Eigen::Vector3f(0, -0.6F, 0.8F)));
  EXPECT_TRUE(leg.lower.isApprox(Eigen::Vector3f(0, -0.8F, -0.6F)));
  EXPECT_TRUE(leg.hinge.isApprox(Eigen::Vector3f::UnitX()));
}

TEST(TwoBoneIk, ALimbStraightensTowardsWhatItCannotReach) {
  const LimbDirections leg = solve_two_bone_ik({0, -9, 0}, 3, 4, {0, 0, 1});
  EXPECT_TRUE((3 * leg.upper + 4 * leg.lower).isApprox(Eigen::Vector3f(0, -7, 0)));
  EXPECT_TRUE(leg.hinge.isApprox(Eigen::Vector3f::UnitX()));
}

TEST(TwoBoneIk, ALimbFoldsForATargetAtItsRootEvenWithoutAPole) {
  const LimbDirections leg = solve_two_bone_ik({0, 0, 0}, 3, 4, {0, 0, 0});
  EXPECT_NEAR((3 * leg.upper + 4 * leg.lower).norm(), 1, 1e-5);
  EXPECT_NEAR(leg.hinge.norm(), 1, 1e-5);
}

}  // namespace
}  // namespace telemesh
