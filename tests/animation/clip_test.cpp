#include "telemesh/animation/clip.h"

#include <gmock/gmock.h>
#include <gtest/gtest.h>

namespace telemesh {
namespace {

Skeleton lone_joint() { return *Skeleton::create({{"hip", {}, {.scale = {2, 2, 2}}}}); }

Eigen::Quaternionf yawed(float radians) {
  return Eigen::Quaternionf(Eigen::AngleAxisf(radians, Eigen::Vector3f::UnitY()));
}

Clip sliding_clip(Interpolation interpolation = Interpolation::kLinear) {
  JointTrack track;
  track.translation = {{1, 2, 6}, {{10, 0, 0}, {20, 0, 0}, {60, 0, 0}}, interpolation};
  return {"slide", {track}};
}

float slid_at(const Clip& clip, double time_s) {
  return sample_pose(clip, lone_joint(), time_s)[0].translation.x();
}

TEST(Clip, MovesSteadilyBetweenUnevenKeysAndHoldsBeyondThem) {
  const Clip clip = sliding_clip();
  EXPECT_EQ(clip.duration_s(), 6);
  EXPECT_FLOAT_EQ(slid_at(clip, -3), 10);
  EXPECT_FLOAT_EQ(slid_at(clip, 1.5), 15);
  EXPECT_FLOAT_EQ(slid_at(clip, 3), 30);
  EXPECT_FLOAT_EQ(slid_at(clip, 99), 60);
}

TEST(Clip, AStepKeyHoldsUntilTheNext) {
  EXPECT_FLOAT_EQ(slid_at(sliding_clip(Interpolation::kStep), 5.9), 20);
  EXPECT_FLOAT_EQ(slid_at(sliding_clip(Interpolation::kStep), 6), 60);
}

TEST(Clip, WhatHasNoKeysStaysAtRest) {
  EXPECT_EQ(sample_pose(sliding_clip(), lone_joint(), 3)[0].scale, Eigen::Vector3f(2, 2, 2));
}

TEST(Clip, TurnsAtASteadyRateTheShortWayWhateverTheQuaternionsSign) {
  for (const float sign : {1.0F, -1.0F}) {
    JointTrack track;
    track.rotation = {{0, 1}, {yawed(0), Eigen::Quaternionf(sign * yawed(2.8F).coeffs())}};
    const Pose pose = sample_pose({"turn", {track}}, lone_joint(), 0.25);
    EXPECT_NEAR(pose[0].rotation.angularDistance(yawed(0.7F)), 0, 1e-5);
  }
}

TEST(Clip, PassesThroughThePosesThatItWasMadeFrom) {
  const std::vector<Pose> poses = {{Transform{{0, 0, 0}, yawed(1)}},
                                   {Transform{{4, 0, 0}, yawed(1)}},
                                   {Transform{{0, 0, 0}, yawed(1)}}};
  const Clip clip = clip_from_poses("there and back", poses, 10);
  EXPECT_DOUBLE_EQ(clip.duration_s(), 0.2);
  EXPECT_FLOAT_EQ(slid_at(clip, 0.1), 4);
  EXPECT_FLOAT_EQ(slid_at(clip, 0.175), 1);
  EXPECT_TRUE(sample_pose(clip, lone_joint(), 0)[0].rotation.isApprox(yawed(1)));
}

TEST(Clip, FaultsAreNamed) {
  const auto fault_after = [](auto damage) {
    Clip clip = sliding_clip();
    damage(clip.tracks[0]);
    return find_fault(clip, lone_joint()).value_or(Error{}).message;
  };
  using testing::HasSubstr;
  EXPECT_EQ(fault_after([](JointTrack&) {}), "");
  EXPECT_THAT(fault_after([](JointTrack& t) { t.joint = 1; }), HasSubstr("joint 1"));
  EXPECT_THAT(fault_after([](JointTrack& t) { t.translation.times_s[1] = 7; }), HasSubstr("order"));
  EXPECT_THAT(fault_after([](JointTrack& t) { t.scale.times_s = {0}; }), HasSubstr("number"));
  EXPECT_THAT(fault_after([](JointTrack& t) { t.rotation = {{0}, {{2, 0, 0, 0}}}; }),
              HasSubstr("unit length"));
}

}  // namespace
}  // namespace telemesh
