#include "telemesh/tracking/contour_tracker.h"

#include <gtest/gtest.h>

#include "capsule_person.h"
#include "support/test_files.h"
#include "telemesh/capture/take_source.h"
#include "telemesh/tracking/contour_detector.h"
#include "telemesh/tracking/head_seed.h"

namespace telemesh {
namespace {

// One camera does not see how deep the body is.
constexpr float kOneViewBoundM = 0.1F;

Camera front_camera(double roll_rad = 0) {
  Camera camera = camera_at({0, 0.2, 3});
  camera.depth = Lens::pinhole(256, 256, 300);
  camera.world_from_depth =
      camera.depth_from_world().inverse() * Eigen::AngleAxisd(roll_rad, Eigen::Vector3d::UnitZ());
  return camera;
}

std::optional<Detection> detect_solid(const Camera& camera, const Solid& solid) {
  const CameraFrame frame = film({&camera, 1}, {.performer = solid})[0];
  return detect_in_contour(camera, frame, frame.mask);
}

TEST(ContourDetector, FindsSixteenJointsHoweverTheCameraIsTurned) {
  const CapsulePerson person = CapsulePerson::standing(-0.4F, 1.1F, 0.2F, 0.3F);
  for (const double roll_rad : {0.0, 1.57, 3.14}) {
    const auto found = detect_solid(front_camera(roll_rad), person.solid());
    ASSERT_TRUE(found);
    expect_joints_near(found.value().points, found.value().confidence, person.points(), 16,
                       kOneViewBoundM);
  }
}

TEST(ContourDetector, FindsRaisedArmsLoweredArmsAndAForearmInFront) {
  CapsulePerson reaching = CapsulePerson::standing(-1.3F, 0, 0.1F, 0.2F);
  reaching.pose.rotations[index_of(Bone::kLeftForearm)] =
      Eigen::AngleAxisf(-1.2F, Eigen::Vector3f::UnitY());
  for (const CapsulePerson& person : {reaching, CapsulePerson::standing(0.8F, 0.5F, 0.1F, 0.2F)}) {
    const auto found = detect_solid(front_camera(), person.solid());
    ASSERT_TRUE(found);
    expect_joints_near(found.value().points, found.value().confidence, person.points(), 16,
                       kOneViewBoundM);
  }
}

TEST(ContourDetector, WhatIsNoPersonGivesNothing) {
  EXPECT_FALSE(detect_in_contour(front_camera(), {}, {}));
  for (const Solid& thing :
       {ball({0, 9, 0}, 0.1F), ball({0, 0, 0}, 0.2F), ball({0, 0, 0}, 0.7F),
        CapsulePerson::box({0.25F, 1.7F, 0.25F}), CapsulePerson::box({0.6F, 1.5F, 0.4F})}) {
    EXPECT_FALSE(detect_solid(front_camera(), thing));
  }
}

TEST(HeadSeed, ARealFaceIsFoundFromTheFrontAndNotFromBehind) {
  if (!std::filesystem::exists(real_data("takes/sailor-plaid")))
    GTEST_SKIP() << "The real takes are absent.";
  const TakeSource source(open_take(real_data("takes/sailor-plaid")));
  FrameGroup group;
  source.read(source.frame_numbers().front(), group);
  std::vector<bool> has_face;
  for (std::size_t c = 0; c < group.views.size(); ++c) {
    const Camera& camera = source.cameras()[c];
    const auto shape =
        upright_silhouette(camera, group.views[c].depth, group.views[c].mask).value();
    const auto face = seed_from_face(shape, camera, group.views[c].color);
    has_face.push_back(face.has_value());
    // Both are in the head.
    const float apart = face ? (*face - seed_from_shape(shape).value()).cast<float>().norm() : 0;
    EXPECT_LT(apart * UprightSilhouette::kCellM, 0.15F);
  }
  EXPECT_GT(std::ranges::count(has_face, true), 0);
  for (std::size_t c = 0; c < 4; ++c) EXPECT_FALSE(has_face[c] && has_face[c + 4]);
}

}  // namespace

}  // namespace telemesh
