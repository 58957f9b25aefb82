#include "telemesh/tracking/volume_tracker.h"

#include <gtest/gtest.h>

#include "capsule_person.h"
#include "telemesh/core/input_error.h"
#include "telemesh/core/random.h"
#include "telemesh/geometry/marching_cubes.h"
#include "telemesh/tracking/joint_filter.h"
#include "telemesh/tracking/medial_tree.h"
#include "telemesh/tracking/thinning.h"
#include "telemesh/tracking/volume_tips.h"
#include "telemesh/tracking/x_pose.h"

namespace telemesh {
namespace {

constexpr float kTestVoxelM = 0.025F;
// A joint is where it belongs if it is within about a limb's width.
constexpr float kLimbWidthM = 0.09F;

Surface stage_with(const Solid& solid, int half_width = 42) {
  const Grid grid{
      {2 * half_width, 90, 40}, Eigen::Vector3f::Constant(kTestVoxelM), {-half_width, -42, -20}};
  std::vector<float> field(grid.node_count());
  for (int y = 0; y < grid.size.y(); ++y) {
    for (int z = 0; z < grid.size.z(); ++z) {
      // Nothing is nearer than the last distance found.
      float clear_m = 0;
      for (int x = 0; x < grid.size.x(); ++x) {
        clear_m = clear_m > 2 * kTestVoxelM ? clear_m - kTestVoxelM : solid(grid.position(x, y, z));
        field[grid.index(x, y, z)] = -clear_m;
      }
    }
  }
  return extract_surface(grid, field);
}

void expect_one_person(const Solid& solid, const TablePoints& truth, int joints) {
  const auto found = detect_in_volume(stage_with(solid));
  ASSERT_EQ(found.size(), 1U);
  expect_joints_near(found[0].points, found[0].confidence, truth, joints, kLimbWidthM);
}

std::vector<TrackedBody> track_solid(Tracker& tracker, int frame, const Solid& solid,
                                     int half_width = 42) {
  Reconstruction shape;
  shape.surface = stage_with(solid, half_width);
  return tracker.track({frame, default_timestamp_us(frame), {}}, shape);
}

TEST(Thinning, ARingBecomesItsMiddleCircle) {
  const auto volumes = person_sized_volumes(stage_with(torus(0.5F, 0.1F)).signs);
  ASSERT_EQ(volumes.size(), 1U);
  const MedialTree tree = span_curves(thinned(volumes[0], {}));
  for (const MedialTree::Node& node : tree.nodes)
    EXPECT_LT(torus(0.5F, 0)(node.position), 1.5F * kTestVoxelM);
  for (float angle = 0; angle < 6.3F; angle += 0.1F) {
    const Eigen::Vector3f on_circle(0.5F * std::cos(angle), 0.5F * std::sin(angle), 0);
    EXPECT_LT((tree.nodes[tree.nearest_to(on_circle)].position - on_circle).norm(),
              2 * kTestVoxelM);
  }
}

TEST(VolumeTips, APersonHasFive) {
  const auto volumes =
      person_sized_volumes(stage_with(CapsulePerson::standing(0, 0, 0.3F, 0).solid()).signs);
  ASSERT_EQ(volumes.size(), 1U);
  EXPECT_EQ(find_tips(volumes[0], {0, 0.1F, 0}).size(), 5U);
}

TEST(Torso, TheGeometricMedianIsNotDrawnToAFarPoint) {
  const std::vector<Eigen::Vector3f> points = {
      {1, 0, 0}, {-1, 0, 0}, {0, 1, 0}, {0, -1, 0}, {0, 0, 50}};
  // The far point's unit pull balances the four others' at z / sqrt(1 + z^2) = 1/4.
  EXPECT_NEAR(geometric_median(points).z(), 1 / std::sqrt(15.0F), 0.01F);
}

TEST(VolumeDetector, FindsFifteenJointsWhicheverWayThePersonFaces) {
  for (const float turn : {0.0F, 0.4F, 2.8F}) {
    CapsulePerson person = CapsulePerson::standing(-0.4F, 1.1F, 0.25F, 0.6F);
    person.pose.rotations[0] = Eigen::AngleAxisf(turn, Eigen::Vector3f::UnitY());
    expect_one_person(person.solid(), person.points(), 15);
  }
}

TEST(VolumeDetector, HandsAboveTheHeadAreNotTakenForIt) {
  const CapsulePerson person = CapsulePerson::standing(0.8F, 0.5F, 0.15F, 0.4F);
  expect_one_person(person.solid(), person.points(), 15);
}

TEST(VolumeDetector, AGhostLimbIsDropped) {
  const CapsulePerson person = CapsulePerson::standing(-0.4F, 0.8F, 0.25F, 0.4F);
  const Solid ghost = CapsulePerson::capsule({0, 0.3F, 0}, {0, 0.3F, -0.35F}, 0.03F);
  expect_one_person(union_of({person.solid(), ghost}), person.points(), 15);
}

TEST(VolumeDetector, ArmsAlongTheBodyHaveNoConfidence) {
  const CapsulePerson person = CapsulePerson::standing(-1.72F, 0, 0.15F, 0.2F);
  expect_one_person(person.solid(), person.points(), 11);
}

TEST(VolumeDetector, LegsThatTouchShareOneEnd) {
  const CapsulePerson person = CapsulePerson::standing(-0.3F, 0.8F, -0.085F, 0.3F);
  expect_one_person(person.solid(), person.points(), 15);
}

TEST(VolumeDetector, WhatIsNoPersonGivesNothing) {
  EXPECT_TRUE(detect_in_volume({}).empty());
  for (const Solid& thing :
       {ball({0, 0, 0}, 0.3F), torus(0.5F, 0.1F), CapsulePerson::box({0.5F, 0.5F, 0.5F}),
        CapsulePerson::box({0.4F, 1.7F, 0.25F}),
        CapsulePerson::capsule({0, -0.7F, 0}, {0, 0.7F, 0}, 0.14F)}) {
    EXPECT_TRUE(detect_in_volume(stage_with(thing)).empty());
  }
}

TEST(XPose, MeasuresAnUnusualArmOnceSeveralFramesAgree) {
  Physique truth;
  truth.upper_arm_m = 0.37F;
  const auto figures =
      find_volume_figures(stage_with(CapsulePerson::standing(0, 1.2F, 0.35F, 0.7F).solid(truth)));
  ASSERT_EQ(figures.size(), 1U);
  XPoseCalibration calibration;
  Physique physique;
  for (std::size_t frame = 0; frame < XPoseCalibration::kFramesNeeded; ++frame) {
    EXPECT_FALSE(calibration.is_complete());
    physique = calibration.update(figures[0]);
  }
  EXPECT_TRUE(calibration.is_complete());
  for (const auto measure : Physique::measures())
    EXPECT_NEAR(physique.*measure, truth.*measure, 2 * kTestVoxelM);
}

TEST(XPose, LoweredArmsAreNone) {
  const auto figures =
      find_volume_figures(stage_with(CapsulePerson::standing(-1, 0, 0.35F, 0.3F).solid()));
  ASSERT_EQ(figures.size(), 1U);
  EXPECT_FALSE(measure_x_pose(figures[0]));
}

TEST(JointFilter, SteadiesAMovingPointAndPassesOverALeap) {
  JointFilter filter;
  Random random(1);
  float raw_m2 = 0;
  float filtered_m2 = 0;
  for (int frame = 0; frame < 200; ++frame) {
    const Eigen::Vector3f truth(0.05F * static_cast<float>(frame), 0, 0);
    const Eigen::Vector3f noise =
        0.02F * Eigen::Vector3f{random.normal(), random.normal(), random.normal()};
    const Eigen::Vector3f leap(0, frame == 100 ? 1 : 0, 0);
    raw_m2 += noise.squaredNorm();
    filtered_m2 += (filter.update(truth + noise + leap, 1, 1.0F / 30) - truth).squaredNorm();
  }
  EXPECT_LT(filtered_m2, raw_m2);
}

TEST(VolumeTracker, TwoPeopleKeepTheirNumbersWhenOneIsGoneForAWhile) {
  const auto tracker = make_tracker(TrackingMethod::kVolume, {}, {});
  std::array<CapsulePerson, 2> people;
  people.fill(CapsulePerson::standing(-1, 0, 0.15F, 0.4F));
  people[0].pose.position.x() = 0.9F;
  people[1].pose.position.x() = -0.9F;
  const Solid both = union_of({people[0].solid(), people[1].solid()});
  EXPECT_TRUE(track_solid(*tracker, 0, ball({0, 0, 0}, 0.3F)).empty());
  ASSERT_EQ(track_solid(*tracker, 1, people[0].solid(), 70).size(), 1U);
  ASSERT_EQ(track_solid(*tracker, 2, both, 70).size(), 2U);
  EXPECT_EQ(track_solid(*tracker, 3, people[1].solid(), 70).at(0).person, 1);
  const auto bodies = track_solid(*tracker, 30, both, 70);
  ASSERT_EQ(bodies.size(), 2U);
  for (std::size_t p = 0; p < 2; ++p) {
    EXPECT_EQ(bodies[p].person, static_cast<int>(p));
    expect_joints_near(bodies[p].points, bodies[p].confidence, people[p].points(), 15, kLimbWidthM);
  }
}

TEST(VolumeTracker, LeftStaysLeftThroughATurn) {
  const auto tracker = make_tracker(TrackingMethod::kVolume, {}, {});
  CapsulePerson person = CapsulePerson::standing(-1.2F, 0, 0.15F, 0.1F);
  for (int frame = 0; frame < 24; ++frame) {
    person.pose.rotations[0] =
        Eigen::AngleAxisf(0.25F * static_cast<float>(frame), Eigen::Vector3f::UnitY());
    const auto bodies = track_solid(*tracker, frame, person.solid());
    ASSERT_EQ(bodies.size(), 1U);
    EXPECT_LT(bodies[0].pose.rotations[0].angularDistance(person.pose.rotations[0]), 0.5F) << frame;
  }
}

TEST(VolumeTracker, AnOpenMeshIsRefused) {
  Reconstruction shape;
  shape.mesh = facing_rectangle(0, 0, 1, 1, 2);
  EXPECT_THROW(make_tracker(TrackingMethod::kVolume, {}, {})->track({}, shape), InputError);
}

}  // namespace

}  // namespace telemesh
