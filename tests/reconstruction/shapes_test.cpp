#include <numbers>

#include "support/analytic_scene.h"
#include "support/refusal.h"
#include "telemesh/geometry/marching_cubes.h"
#include "telemesh/geometry/topology.h"
#include "telemesh/reconstruction/painter.h"

namespace telemesh {
namespace {

ReconstructionOptions at_resolution(int resolution, Method method = Method::kRefined) {
  ReconstructionOptions options;
  options.resolution = resolution;
  options.method = method;
  return options;
}

float farthest_from(const Solid& solid, const Mesh& mesh) {
  float farthest = 0;
  for (const Eigen::Vector3f& p : mesh.positions) farthest = std::max(farthest, std::abs(solid(p)));
  return farthest;
}

void expect_shape_comes_back(const Solid& solid, double volume, int genus) {
  std::vector<Camera> cameras = cameras_all_around();
  cameras[0].depth.distortion = {0.2, -0.1, 0.002, 0.001, 0, 0, 0, 0};
  cameras[1].depth_unit_m = 0.001;
  const std::vector<CameraFrame> frames = film(cameras, {solid});
  for (const Method method : {Method::kRefined, Method::kFourier, Method::kFourierSimple}) {
    SCOPED_TRACE(name_of(method));
    const Mesh mesh = reconstruct(cameras, frames, at_resolution(6, method));
    const Topology topology = analyze_topology(mesh);
    EXPECT_TRUE(topology.is_closed_manifold());
    EXPECT_EQ(topology.components, 1U);
    EXPECT_EQ(topology.genus, genus);
    EXPECT_NEAR(enclosed_volume(mesh), volume, 0.02 * volume);
    if (method == Method::kFourierSimple) continue;
    EXPECT_LT(farthest_from(solid, mesh),
              survey_frames(cameras, frames, at_resolution(6)).voxel_size_m.minCoeff() / 2);
  }
}

TEST(Reconstruction, SphereComesBackWithinHalfAVoxel) {
  expect_shape_comes_back(ball({0.03F, -0.02F, 0.05F}, 0.4F), 4 * std::numbers::pi / 3 * 0.064, 0);
}

TEST(Reconstruction, TorusComesBackWithinHalfAVoxel) {
  expect_shape_comes_back(torus(0.35F, 0.12F), 2 * std::pow(std::numbers::pi * 0.12, 2) * 0.35, 1);
}

TEST(Reconstruction, ASecondPersonAndABallStayButStrayReadingsGo) {
  const std::vector<Camera> cameras = cameras_all_around();
  const Solid scene =
      union_of({ball({-0.3F, 0, 0}, 0.22F), ball({0.3F, 0, 0}, 0.2F), ball({0, 0.42F, 0}, 0.04F)});
  std::vector<CameraFrame> frames = film(cameras, {scene});
  for (int i = 0; i < 16; ++i) {
    frames[0].mask(20 + i % 4, 20 + i / 4) = 255;
    frames[0].depth(20 + i % 4, 20 + i / 4) = 45'000;
  }
  const Mesh mesh = reconstruct(cameras, frames);
  EXPECT_EQ(analyze_topology(mesh).components, 3U);
  EXPECT_LT(farthest_from(scene, mesh), 0.008);
}

TEST(Reconstruction, FlyingPixelsLeaveNoTrail) {
  const std::vector<Camera> cameras = camera_ring(4);
  const Solid solid = ball({0, 0, 0}, 0.3F);
  std::vector<CameraFrame> frames = film(cameras, {solid});
  for (CameraFrame& frame : frames) {
    const MaskImage mask = frame.mask;
    for (int i = 1; i + 1 < 256 * 256; ++i) {
      const bool is_edge = is_masked(mask.pixels()[i]) &&
                           !(is_masked(mask.pixels()[i - 1]) && is_masked(mask.pixels()[i + 1]));
      if (is_edge) frame.depth.pixels()[i] += 900;
    }
  }
  EXPECT_LT(farthest_from(solid, reconstruct(cameras, frames, at_resolution(6, Method::kFourier))),
            0.02);
}

TEST(Reconstruction, WhatIsInTheSilhouettesButGaveNoDepthIsKept) {
  const std::vector<Camera> cameras = camera_ring(4);
  std::vector<CameraFrame> frames = film(cameras, {ball({0, 0, 0}, 0.15F)});
  // The top 7 cm are dark hair.
  for (CameraFrame& frame : frames) std::fill(frame.depth.row(0), frame.depth.row(117), 0);
  EXPECT_NEAR(bounding_box(reconstruct(cameras, frames, at_resolution(6)).positions).max().y(),
              0.15, 0.012);
}

TEST(Reconstruction, OneCameraGivesAClosedBodyWithTheMeasuredFront) {
  const std::vector<Camera> cameras = camera_ring(1);
  const Solid solid = ball({0, 0, 0}, 0.12F);
  const Mesh mesh = reconstruct(cameras, film(cameras, {solid}), at_resolution(6));
  EXPECT_TRUE(analyze_topology(mesh).is_closed_manifold());
  EXPECT_NEAR(bounding_box(mesh.positions).max().z(), 0.12, 0.003);
  EXPECT_LT(farthest_from(solid, mesh), 0.08);
}

TEST(Reconstruction, RawAndTsdfLieOnTheSurfaceAndStayOpenWhereNothingWasSeen) {
  const std::vector<Camera> cameras = camera_ring(3);
  const Solid solid = ball({0, 0, 0}, 0.4F);
  for (const auto& [method, tolerance] :
       {std::pair(Method::kRaw, 0.0002), {Method::kTsdf, 0.015}}) {
    const Mesh mesh = reconstruct(cameras, film(cameras, {solid}), at_resolution(6, method));
    EXPECT_LT(farthest_from(solid, mesh), tolerance) << name_of(method);
    EXPECT_GT(enclosed_volume(mesh), 0.15) << name_of(method);
    EXPECT_GT(analyze_topology(mesh).unpaired_edges, 0U) << name_of(method);
  }
}

TEST(Reconstruction, TheHullNeedsNoDepthAndIsWhereTheConesMeet) {
  const std::vector<Camera> cameras = camera_ring(4);
  std::vector<CameraFrame> frames = film(cameras, {ball({0, 0, 0}, 0.3F)});
  for (CameraFrame& frame : frames) frame.depth = {};
  const Solid cones = [&](const Eigen::Vector3f& p) {
    float outside = -1;
    for (const Camera& camera : cameras) {
      const Eigen::Vector3f local = camera.depth_viewpoint().camera_from_world * p;
      outside = std::max(
          outside, local.norm() * std::sin(std::acos(local.normalized().z()) - std::asin(0.15F)));
    }
    return outside;
  };
  const Mesh mesh = reconstruct(cameras, frames, at_resolution(6, Method::kHull));
  EXPECT_TRUE(analyze_topology(mesh).is_closed_manifold());
  EXPECT_LT(farthest_from(cones, mesh), 0.008);
  EXPECT_THAT(refusal_of([&] { reconstruct(cameras, frames); }),
              mentions("no depth", "--method hull"));
}

TEST(Reconstruction, TheHullOfCoarseImagesLeavesUnseenSpaceEmpty) {
  std::vector<Camera> cameras = camera_ring(4);
  for (Camera& camera : cameras) camera.depth = Lens::pinhole(48, 48, 70);
  for (const bool has_depth : {true, false}) {
    std::vector<CameraFrame> frames = film(cameras, {ball({0, 0, 0}, 0.3F)});
    for (CameraFrame& frame : frames) {
      if (!has_depth) frame.depth = {};
    }
    const Mesh mesh = reconstruct(cameras, frames, at_resolution(7, Method::kHull));
    // Between the ball and the cube around it.
    EXPECT_THAT(enclosed_volume(mesh), testing::AllOf(testing::Gt(0.113), testing::Lt(0.216)));
  }
}

TEST(Reconstructor, FollowsByWholeVoxelsAndGrowsRatherThanCutsOff) {
  const std::vector<Camera> cameras = cameras_all_around();
  const Solid still = ball({0, 0, 0}, 0.2F);
  const Survey survey = survey_frames(cameras, film(cameras, {still}), at_resolution(5));
  Reconstructor reconstructor(cameras, survey, at_resolution(5));
  for (const Solid& solid :
       {still, ball({0.31F, 0.1F, 0}, 0.2F), union_of({still, ball({0.5F, 0, 0}, 0.15F)})}) {
    const std::vector<CameraFrame> frames = film(cameras, {solid});
    const Reconstruction& result = reconstructor.reconstruct(frames);
    const Grid& grid = result.surface.grid();
    EXPECT_EQ(grid.voxel_size_m, survey.voxel_size_m);
    EXPECT_EQ(grid.size, Eigen::Vector3i(solid({0.6F, 0, 0}) < 0 ? 64 : 32, 64, 32));
    EXPECT_LT(farthest_from(solid, result.mesh), grid.voxel_size_m.maxCoeff());
    EXPECT_EQ(triangulate(result.surface).positions, result.mesh.positions);
  }
}

TEST(Reconstructor, RefusesImagesThatDoNotFitTheCameras) {
  const std::vector<Camera> cameras = camera_ring(2);
  std::vector<CameraFrame> frames = film(cameras, {ball({0, 0, 0}, 0.2F)});
  frames[1].depth = DepthImage(10, 10);
  EXPECT_THAT(refusal_of([&] { reconstruct(cameras, frames); }), mentions("cam1", "10x10"));
}

}  // namespace
}  // namespace telemesh
