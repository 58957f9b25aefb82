#include "telemesh/animation/body_from_points.h"

#include <gtest/gtest.h>

#include "telemesh/core/random.h"

namespace telemesh {
namespace {

using enum BodyPoint;

std::array<float, kTableJointCount> all_sure() {
  std::array<float, kTableJointCount> confidence{};
  confidence.fill(1);
  return confidence;
}

TablePoints posed_points(const BodyPose& pose, const Physique& physique = {}) {
  return table_points(physique, bone_frames(physique, pose));
}

BodyPose random_body_pose(Random& random) {
  BodyPose pose;
  pose.position = {random.normal(), random.normal(), random.normal()};
  const auto turn = [&](Bone bone, float most_rad) {
    const Eigen::Vector3f axis{random.normal(), random.normal(), random.normal()};
    pose.rotations[index_of(bone)] =
        Eigen::AngleAxisf(random.uniform(0, most_rad), axis.normalized());
  };
  const auto flex = [&](Bone bone, const Eigen::Vector3f& hinge) {
    pose.rotations[index_of(bone)] = Eigen::AngleAxisf(random.uniform(0.5F, 2.4F), hinge);
  };
  turn(Bone::kHips, 3.1F);
  for (const Bone bone : {Bone::kSpine, Bone::kChest, Bone::kNeck}) turn(bone, 0.3F);
  for (std::size_t side = 0; side < 2; ++side) {
    turn(on_side(Bone::kLeftUpperArm, side), 1.8F);
    turn(on_side(Bone::kLeftThigh, side), 1.2F);
    turn(on_side(Bone::kLeftHand, side), 0.8F);
    turn(on_side(Bone::kLeftFoot, side), 0.5F);
    flex(on_side(Bone::kLeftForearm, side), {0, side == 0 ? -1.0F : 1.0F, 0});
    flex(on_side(Bone::kLeftShin, side), Eigen::Vector3f::UnitX());
  }
  return pose;
}

float apart_rad(const BodyPose& a, const BodyPose& b, Bone bone) {
  return a.rotations[index_of(bone)].angularDistance(b.rotations[index_of(bone)]);
}

TEST(BodyFromPoints, RandomPosesGiveTheirJointsAndHingesBack) {
  Random random(6);
  for (int trial = 0; trial < 200; ++trial) {
    const BodyPose truth = random_body_pose(random);
    const TablePoints points = posed_points(truth);
    const BodyPose pose = pose_from_points(points, all_sure());
    const TablePoints again = posed_points(pose);
    for (std::size_t j = 0; j < kTableJointCount; ++j) {
      ASSERT_LT((again[j] - points[j]).norm(), 0.005F) << kTableJointNames[j];
    }
    for (const Bone bone :
         {Bone::kLeftForearm, Bone::kRightForearm, Bone::kLeftShin, Bone::kRightShin}) {
      ASSERT_LT(apart_rad(pose, truth, bone), 2e-3F);
    }
  }
}

TEST(BodyFromPoints, StraightLimbsAreUntwistedOrKeepTheirTwist) {
  const BodyPose rest = pose_from_points(posed_points({}), all_sure());
  for (std::size_t b = 0; b < kBoneCount; ++b)
    EXPECT_LT(apart_rad(rest, {}, static_cast<Bone>(b)), 2e-3F);

  BodyPose twisted;
  twisted.rotations[index_of(Bone::kLeftUpperArm)] = Eigen::AngleAxisf(1, Eigen::Vector3f::UnitX());
  const BodyPose kept = pose_from_points(posed_points(twisted), all_sure(), &twisted);
  EXPECT_LT(apart_rad(kept, twisted, Bone::kLeftUpperArm), 2e-3F);
}

TEST(BodyFromPoints, AnOverstretchedKneeDoesNotTurnTheLegRound) {
  BodyPose truth;
  truth.rotations[index_of(Bone::kLeftShin)] = Eigen::AngleAxisf(-0.3F, Eigen::Vector3f::UnitX());
  const BodyPose pose = pose_from_points(posed_points(truth), all_sure());
  EXPECT_LT(apart_rad(pose, truth, Bone::kLeftThigh), 2e-3F);
  EXPECT_LT(apart_rad(pose, truth, Bone::kLeftShin), 2e-3F);
}

TEST(BodyFromPoints, PointsWithoutConfidenceAreNotUsed) {
  const Physique truth = Physique().scaled(0.8F);
  TablePoints points = posed_points({}, truth);
  auto confidence = all_sure();
  for (const BodyPoint point : {kHead, kSpine, kLeftElbow, kLeftWrist, kLeftHand, kRightHand,
                                kLeftKnee, kLeftFoot, kRightFoot}) {
    points[index_of(point)].setConstant(std::nanf(""));
    confidence[index_of(point)] = 0;
  }
  const Physique physique = physique_from_points(points, confidence);
  for (const auto measure : Physique::measures())
    EXPECT_NEAR(physique.*measure, truth.*measure, 1e-4F);

  const TablePoints guessed = posed_points(pose_from_points(points, confidence), truth);
  EXPECT_LT((guessed[index_of(kLeftAnkle)] - points[index_of(kLeftAnkle)]).norm(), 1e-3F);
  const Eigen::Vector3f arm = guessed[index_of(kLeftWrist)] - guessed[index_of(kLeftShoulder)];
  EXPECT_LT(arm.normalized().y(), -0.999F);
}

TEST(BodyFromPoints, PointsInOnePlaceStillGiveRotations) {
  TablePoints points;
  points.fill(Eigen::Vector3f::Ones());
  for (const auto& rotation : pose_from_points(points, all_sure()).rotations) {
    EXPECT_NEAR(rotation.norm(), 1, 1e-4F);
  }
}

}  // namespace

}  // namespace telemesh
