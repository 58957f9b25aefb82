#include "telemesh/formats/bvh_writer.h"

#include <numbers>

#include "support/test_files.h"
#include "telemesh/formats/bvh_reader.h"
#include "telemesh/formats/euler_curves.h"

namespace telemesh {
namespace {

constexpr double kRadiansInDegree = std::numbers::pi / 180;

/// The largest distance between joints of the same number, over the size of the
/// skeleton.
float largest_joint_gap(const Motion& a, const Motion& b, float scale = 1) {
  float gap = 0;
  Eigen::AlignedBox3f box;
  for (std::size_t frame = 0; frame < a.frame_count; ++frame) {
    const auto first = forward_kinematics(a.skeleton, a.pose(frame));
    const auto second = forward_kinematics(b.skeleton, b.pose(frame));
    for (std::size_t j = 0; j < first.size(); ++j) {
      gap = std::max(gap, (scale * first[j].translation() - second[j].translation()).norm());
      if (frame == 0) box.extend(second[j].translation());
    }
  }
  return gap / box.diagonal().norm();
}

Motion bending_arm(const Transform& shoulder) {
  const Skeleton skeleton =
      *Skeleton::create({{"upper arm", std::nullopt, shoulder},
                         {"forearm", 0, {.translation = {0.25F, 0, 0}}},
                         {"forearm_End", 1, {.translation = {0.125F, 0, 0}}}});
  std::vector<Pose> poses(2, skeleton.rest_pose());
  poses[1][0].translation.x() += 0.5F;
  poses[1][1].rotation = Eigen::Quaternionf(1, 0, 1, 0).normalized();
  return {skeleton, clip_from_poses("", poses, 25), 2, 0.04};
}

TEST(BvhWriter, WritesTheGoldenFile) {
  EXPECT_EQ(encode_bvh(bending_arm({.translation = {0, 1.5F, 0}}), {.scale = 100}),
            slurp(golden_file("arm.bvh")));
}

TEST(BvhWriter, ARestPoseWithRotationAndScaleKeepsItsPlaces) {
  const Motion motion =
      bending_arm({{1, 2, 3}, Eigen::Quaternionf(1, 2, 3, 4).normalized(), {0.5F, 0.5F, 0.5F}});
  const Result<Motion> again = decode_bvh(encode_bvh(motion, {.scale = 100}));
  ASSERT_TRUE(again);
  EXPECT_LT(largest_joint_gap(motion, *again, 100), 1e-5);
}

TEST(BvhWriter, EveryRealMotionComesBackWithItsJointsInPlace) {
  SKIP_WITHOUT_REAL_DATA();
  for (const auto& entry : std::filesystem::recursive_directory_iterator(real_data("motion"))) {
    if (entry.path().extension() != ".bvh") continue;
    const Result<Motion> motion = decode_bvh(slurp(entry.path()));
    ASSERT_TRUE(motion) << entry.path();
    const Result<Motion> again = decode_bvh(encode_bvh(*motion));
    ASSERT_TRUE(again) << entry.path();
    ASSERT_EQ(again->skeleton.size(), motion->skeleton.size()) << entry.path();
    ASSERT_EQ(again->frame_count, motion->frame_count);
    EXPECT_LT(largest_joint_gap(*motion, *again), 5e-5) << entry.path();
  }
}

TEST(EulerCurves, TwoTurnsAboutAnyAxisHaveNoJumpEvenBesideGimbalLock) {
  for (const Eigen::Vector3d& axis :
       {Eigen::Vector3d(1, 0, 0), {0, 1, 0}, {0, 0, 1}, {1, 0.01, 0.02}}) {
    std::vector<Eigen::Quaterniond> rotations;
    for (int step = 0; step <= 360; ++step)
      rotations.emplace_back(Eigen::AngleAxisd(2 * step * kRadiansInDegree, axis.normalized()));
    const auto [axes, angles_deg] = euler_curves(rotations);
    for (std::size_t step = 1; step < rotations.size(); ++step) {
      Eigen::Quaterniond product = Eigen::Quaterniond::Identity();
      for (int i = 0; i < 3; ++i) {
        product = product * Eigen::AngleAxisd(angles_deg[step][i] * kRadiansInDegree,
                                              Eigen::Vector3d::Unit(axes[i]));
      }
      ASSERT_LT(product.angularDistance(rotations[step]), 1e-6);
      ASSERT_LT((angles_deg[step] - angles_deg[step - 1]).norm(), 2.5) << axis;
    }
    EXPECT_NEAR(angles_deg.back().norm(), 720, 0.01);
  }
}

}  // namespace

}  // namespace telemesh
