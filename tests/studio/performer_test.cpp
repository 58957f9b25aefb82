#include "telemesh/studio/performer.h"

#include <gtest/gtest.h>

#include "studio/props.h"
#include "telemesh/core/input_error.h"

namespace telemesh {
namespace {

/// A ball on one joint, which goes 4 m along x in 2 s.
std::shared_ptr<Character> gliding_ball() {
  auto ball = std::make_shared<Character>();
  ball->mesh = ball_mesh({0, 0, 0}, 0.5F, {255, 255, 255});
  ball->skeleton = *Skeleton::create({{"centre", {}, {}}});
  ball->joint_from_mesh = bind_at_rest(ball->skeleton);
  ball->weights.assign(ball->mesh.positions.size(), {{0}, {1}});
  ball->clips = {{"glide", {{0, {{0, 2}, {{0, 0, 0}, {4, 0, 0}}}, {}, {}}}}};
  return ball;
}

TEST(SkinnedPerformer, LoopsItsClipWhereItWasPlaced) {
  const auto ball = gliding_ball();
  const SkinnedPerformer performer(ball, ball->clips[0],
                                   Eigen::Affine3f(Eigen::Translation3f(0, 3, 0)));
  Mesh mesh;
  for (const double time_s : {0.5, 4.5, -1.5}) {
    performer.mesh_at(time_s, mesh);
    EXPECT_TRUE(bounding_box(mesh.positions).center().isApprox(Eigen::Vector3f(1, 3, 0)));
    EXPECT_TRUE(performer.joints_at(time_s).at(0).position.isApprox(Eigen::Vector3f(1, 3, 0)));
  }
}

TEST(SkinnedPerformer, IsSolidOnlyIfClosedAndFacingOutward) {
  const auto ball = gliding_ball();
  EXPECT_TRUE(SkinnedPerformer(ball, {}).is_solid());
  EXPECT_FALSE(
      SkinnedPerformer(ball, {}, Eigen::Affine3f(Eigen::Scaling(-1.0F, 1.0F, 1.0F))).is_solid());
  ball->mesh.triangles.pop_back();
  EXPECT_FALSE(SkinnedPerformer(ball, {}).is_solid());
}

TEST(SkinnedPerformer, RefusesACharacterWithoutASkin) {
  const auto ball = gliding_ball();
  ball->weights.clear();
  EXPECT_THROW(SkinnedPerformer(ball, {}), InputError);
  EXPECT_THROW(SkinnedPerformer(nullptr, {}), InputError);
}

TEST(MeshSequencePerformer, ShowsTheNearestMeshAndStartsAgain) {
  const auto load = [](std::size_t index) {
    Mesh mesh;
    mesh.positions = {{static_cast<float>(index), 0, 0}};
    return mesh;
  };
  const MeshSequencePerformer performer(load, 3, 10, Eigen::Affine3f(Eigen::Scaling(2.0F)));
  Mesh mesh;
  for (const auto& [time_s, x] : {std::pair(0.04, 0), {0.06, 2}, {0.2, 4}, {0.3, 0}, {-0.1, 4}}) {
    performer.mesh_at(time_s, mesh);
    EXPECT_EQ(mesh.positions.at(0).x(), x) << time_s;
  }
  EXPECT_THROW(MeshSequencePerformer(load, 0, 10), InputError);
  EXPECT_THROW(MeshSequencePerformer(load, 3, 0), InputError);
}

}  // namespace
}  // namespace telemesh
