#include "telemesh/reconstruction/foreground.h"

#include "support/analytic_scene.h"
#include "support/refusal.h"
#include "telemesh/reconstruction/painter.h"

namespace telemesh {
namespace {

/// A floor at y = -0.5, two walls, and a large thing in a corner.
Solid test_room() {
  return union_of({half_space({0, 1, 0}, {0, -0.5F, 0}), half_space({0, 0, 1}, {0, 0, -2.4F}),
                   half_space({1, 0, 0}, {-2.4F, 0, 0}), ball({-1.2F, -0.1F, -1.9F}, 0.4F)});
}

Solid standing_figure() {
  return union_of({ball({0, -0.5F, 0}, 0.25F), ball({0, -0.2F, 0}, 0.2F), ball({0, 0, 0}, 0.25F)});
}

TEST(Foreground, ByItselfItKeepsWhatStandsInTheSharedVolumeAndSaysSo) {
  const std::vector<Camera> cameras = camera_ring(4, 0.6);
  const std::vector<CameraFrame> frames = film(cameras, {standing_figure(), test_room()});
  EXPECT_THAT(survey_frames(cameras, frames, {}).foreground_note,
              mentions("1 object", "floor at y = -0.50", "2 walls"));
  const Eigen::AlignedBox3f box = bounding_box(reconstruct(cameras, frames).positions);
  EXPECT_LT((box.min() - Eigen::Vector3f(-0.25F, -0.5F, -0.25F)).norm(), 0.01)
      << "the sole ends at the floor";
  EXPECT_LT((box.max() - Eigen::Vector3f::Constant(0.25F)).norm(), 0.01);
}

TEST(Foreground, OneCameraInARoomFindsThePerformerInFrontOfTheFurniture) {
  const std::vector<Camera> cameras = camera_ring(1, 0.6);
  const Mesh mesh = reconstruct(cameras, film(cameras, {standing_figure(), test_room()}));
  EXPECT_NEAR(bounding_box(mesh.positions).min().x(), -0.25, 0.03);
  EXPECT_GT(bounding_box(mesh.positions).min().z(), -0.4);
}

TEST(Foreground, ABackgroundRemovesEvenWhatStandsInTheMiddle) {
  const std::vector<Camera> cameras = camera_ring(4, 0.6);
  const Solid room = union_of({test_room(), ball({0.5F, -0.3F, 0.4F}, 0.2F)});
  std::vector<DepthImage> backgrounds;
  for (const CameraFrame& frame : film(cameras, {nullptr, room}))
    backgrounds.push_back(frame.depth);
  const std::vector<CameraFrame> frames = film(cameras, {standing_figure(), room});
  Foreground foreground(cameras, find_stage(cameras, frames, backgrounds), std::nullopt);
  foreground.find(frames, serial_executor());
  EXPECT_NEAR(foreground.box().max().x(), 0.25, 0.01);
  EXPECT_TRUE(is_masked(foreground.mask(0)(128, 128)));
}

TEST(Foreground, BoundsOverrideTheChoice) {
  const std::vector<Camera> cameras = camera_ring(4, 0.6);
  ReconstructionOptions options;
  options.bounds.emplace(Eigen::Vector3f(-1, -0.1F, -1), Eigen::Vector3f(1, 1, 1));
  const Mesh mesh = reconstruct(cameras, film(cameras, {standing_figure(), test_room()}), options);
  EXPECT_NEAR(bounding_box(mesh.positions).min().y(), -0.1, 0.005);
}

TEST(Foreground, ALampHighOverAnEmptyStageIsNoPerformer) {
  const std::vector<Camera> cameras = camera_ring(1);
  const Solid room = union_of({half_space({0, 1, 0}, {0, -0.9F, 0}), ball({0, 0.9F, -1}, 0.25F)});
  EXPECT_THAT(refusal_of([&] { reconstruct(cameras, film(cameras, {nullptr, room})); }),
              mentions("stage is empty"));
}

TEST(Foreground, AnEmptyStageIsRefused) {
  const std::vector<Camera> cameras = camera_ring(4, 0.6);
  EXPECT_THAT(refusal_of([&] { reconstruct(cameras, film(cameras, {nullptr, test_room()})); }),
              mentions("stage is empty"));
}

}  // namespace
}  // namespace telemesh
