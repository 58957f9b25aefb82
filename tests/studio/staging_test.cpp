#include "telemesh/studio/staging.h"

#include <gtest/gtest.h>

#include "studio/props.h"
#include "telemesh/studio/builtin_performer.h"

namespace telemesh {
namespace {

Eigen::AlignedBox3f staged_box(const Performer& performer, double time_s) {
  Mesh mesh;
  performer.mesh_at(time_s, mesh);
  return bounding_box(mesh.positions);
}

TEST(Staging, ActsStandOnTheFloorInMetresAndApart) {
  const auto ball_cm = still_performer(ball_mesh({700, -300, 50}, 50, {}));
  const std::vector<Act> acts = {{ball_cm}, {.performer = ball_cm, .height_m = 0.5F}};
  const StagedActs staged = stage_acts(acts);
  using Vector = Eigen::Vector3f;
  EXPECT_TRUE(staged_box(*staged.performers[0], 0)
                  .isApprox({Vector(-0.85F, 0, -0.5F), Vector(0.15F, 1, 0.5F)}, 1e-3F));
  EXPECT_TRUE(staged_box(*staged.performers[1], 0)
                  .isApprox({Vector(0.35F, 0, -0.25F), Vector(0.85F, 0.5F, 0.25F)}, 1e-3F));
}

TEST(Staging, HumanIsTurnedToFaceTheFirstCamera) {
  const Act act = {
      builtin_performer(Eigen::Affine3f(Eigen::AngleAxisf(2, Eigen::Vector3f::UnitY()))), true,
      true};
  const BodyPoints body = *stage_acts({&act, 1}).performers[0]->body_at(0);
  const Eigen::Vector3f left = body[BodyPoint::kLeftHip] - body[BodyPoint::kRightHip];
  EXPECT_NEAR(std::atan2(left.z(), left.x()), 0, 1e-5);
}

TEST(Staging, ActLoopsHoldsItsEndOrStandsStill) {
  const auto ball = [](std::size_t i) {
    return ball_mesh({0, static_cast<float>(i), 0}, 0.5F, {});
  };
  const auto rising = std::make_shared<SkinnedPerformer>(
      builtin_character(), Clip{"", {{0, {{0, 1}, {{0, 0, 0}, {0, 1, 0}}}, {}, {}}}});
  const std::vector<Act> acts = {
      {rising}, {rising, false}, {std::make_shared<MeshSequencePerformer>(ball, 3, 1), true, true}};
  const Performers staged = stage_acts(acts).performers;
  EXPECT_NEAR(staged_box(*staged[0], 1.25).min().y(), 0.25, 1e-4);
  EXPECT_NEAR(staged_box(*staged[0], -0.25).min().y(), 0, 1e-4);
  EXPECT_NEAR(staged_box(*staged[1], 1.25).min().y(), 1, 1e-4);
  EXPECT_NEAR(staged_box(*staged[2], 1.25).min().y(), 0, 1e-4);
}

}  // namespace
}  // namespace telemesh
