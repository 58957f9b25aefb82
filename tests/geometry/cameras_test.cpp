#include <gtest/gtest.h>

#include <algorithm>

#include "support/analytic_scene.h"
#include "telemesh/geometry/shading.h"
#include "telemesh/geometry/visibility.h"

namespace telemesh {
namespace {

Lens barrel_lens() {
  Lens lens = Lens::pinhole(200, 160, 150);
  lens.distortion = {-0.2, 0.03, 0.002, -0.001, 0, 0, 0, 0};
  return lens;
}

TEST(Lens, DistortsAsOpenCvAndTheKinectDefineIt) {
  Lens lens = Lens::pinhole(101, 101, 100);
  lens.distortion = {0.1, 0, 0.01, 0.02, 0, 0.05, 0, 0};
  // At the ray (0.3, 0.4), r2 = 0.25 and the radial gain is 1.025 / 1.0125.
  const Eigen::Vector2d radial = Eigen::Vector2d(30, 40) * 1.025 / 1.0125 + Eigen::Vector2d(50, 50);
  EXPECT_TRUE(
      lens.pixel_of({0.3, 0.4}).isApprox(radial + Eigen::Vector2d(0.24 + 0.86, 0.48 + 0.57)));
  lens.model = LensModel::kRational6Kt;
  lens.distortion_center = {0.1, 0};
  EXPECT_TRUE(
      lens.pixel_of({0.4, 0.4}).isApprox(radial + Eigen::Vector2d(10 + 0.12 + 0.86, 0.24 + 0.57)));
}

TEST(Lens, EveryPixelsRayLandsOnThatPixel) {
  const Lens lens = barrel_lens();
  const Image<Eigen::Vector2f> rays = make_ray_table(lens);
  for (int y = 0; y < lens.height; y += 3) {
    for (int x = 0; x < lens.width; x += 3) {
      ASSERT_LT((lens.pixel_of(rays(x, y).cast<double>()) - Eigen::Vector2d(x, y)).norm(), 1e-3);
    }
  }
}

TEST(Projector, DoesNotFoldAPointFromOutsideTheViewIntoTheImage) {
  Lens lens = Lens::pinhole(200, 200, 200);
  lens.distortion[0] = -0.25;
  // The polynomial takes the ray x = 2 back to the centre.
  ASSERT_NEAR(lens.pixel_of({2, 0}).x(), lens.cx, 1e-9);
  EXPECT_FALSE(Projector({lens}).project({2, 0, 1}));
  EXPECT_FALSE(Projector({lens}).project({0, 0, -1}));
}

TEST(Rasterizer, ARectangleCoversExactlyThePixelCentresInsideIt) {
  const Raster raster =
      rasterize(facing_rectangle(-0.2F, -0.1F, 0.2F, 0.1F, 2), {Lens::pinhole(100, 100, 100)});
  EXPECT_EQ(std::ranges::count_if(raster.pixels(), &Fragment::hit), 20 * 10);
  EXPECT_FLOAT_EQ(raster(50, 50).depth_m, 2);
}

TEST(Rasterizer, AFloorThatPassesBehindADistortingCameraHasItsTrueDepth) {
  Mesh floor;
  floor.positions = {{-20, 1, -3}, {20, 1, -3}, {20, 1, 12}, {-20, 1, 12}};
  floor.triangles = {{0, 1, 2}, {0, 2, 3}};
  const Raster raster = rasterize(floor, {barrel_lens()});
  const Image<Eigen::Vector2f> rays = make_ray_table(barrel_lens());
  for (int y = 110; y < 160; y += 7) {
    for (int x = 0; x < 200; x += 7) {
      ASSERT_NEAR(raster(x, y).depth_m * rays(x, y).y(), 1, 0.01) << x << "," << y;
    }
  }
}

TEST(Shading, TexturesAreInterpolatedInPerspective) {
  Mesh mesh = facing_rectangle(-1, -1, 1, 1, 1);
  mesh.positions[2].z() = mesh.positions[3].z() = 3;
  mesh.uvs = {{{{0, 0}, {0, 1}, {1, 1}}}, {{{0, 0}, {1, 1}, {1, 0}}}};
  auto texture = std::make_shared<ColorImage>(256, 1);
  for (int x = 0; x < 256; ++x) (*texture)(x, 0)[0] = static_cast<std::uint8_t>(x);
  mesh.materials = {{"ramp", {255, 255, 255}, texture}};
  // The optical axis meets the middle of the rectangle.
  EXPECT_NEAR(surface_color(mesh, rasterize(mesh, {Lens::pinhole(51, 51, 20)})(25, 25)).x(), 127.5,
              0.5);
}

TEST(Visibility, AWeightIsTheCosineInTheOpenAndZeroWhereHidden) {
  const Eigen::Vector3f small(0, 0, 0.7F);
  const Mesh mesh = mesh_of(union_of({ball({0, 0, 0}, 0.5F), ball(small, 0.1F)}), 0.02F);
  const std::array cameras = {camera_at({0, 0, 2}).depth_viewpoint()};
  Visibility visibility;
  visibility.compute(mesh, cameras, serial_executor());
  std::array<int, 3> checked{};
  for (std::size_t v = 0; v < mesh.positions.size(); ++v) {
    const Eigen::Vector3f& p = mesh.positions[v];
    if (p.norm() > 0.55F) continue;
    const float weight = visibility.weights(0)[v];
    const float cosine = p.normalized().dot((Eigen::Vector3f(0, 0, 2) - p).normalized());
    if (cosine < -0.1F || p.head<2>().norm() < 0.08F) {
      ASSERT_EQ(weight, 0);
      ++checked[0];
    } else if (cosine > 0.65F && p.head<2>().norm() > 0.16F) {
      ASSERT_NEAR(weight, cosine, 0.06);
      ++checked[1];
    } else if (cosine > 0.1F && cosine < 0.25F) {
      ASSERT_LT(weight, 0.85F * cosine + 0.02F) << "the silhouette's edge is trusted less";
      ++checked[2];
    }
  }
  EXPECT_GT(std::ranges::min(checked), 100);
}

}  // namespace
}  // namespace telemesh
