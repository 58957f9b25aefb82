#include <gtest/gtest.h>

#include <algorithm>
#include <numeric>

#include "support/analytic_scene.h"
#include "telemesh/geometry/shading.h"
#include "telemesh/reconstruction/painter.h"

namespace telemesh {
namespace {

/// Stripes 3 cm apart, which is finer than the coarsest voxels can carry.
Rgb stripes(const Eigen::Vector3f& p) { return to_rgb({110 + 70 * std::sin(209 * p.y()), 20, 90}); }

/// Their colour has a lens of its own, 5 cm to the side.
std::vector<Camera> unregistered_ring() {
  std::vector<Camera> cameras = camera_ring(4);
  for (Camera& camera : cameras) {
    camera.color = Lens::pinhole(400, 400, 800);
    camera.color->distortion[0] = 0.1;
    camera.color_from_depth.translation() = Eigen::Vector3d(0.05, 0, 0);
  }
  return cameras;
}

Mesh painted_ball(Appearance appearance) {
  const std::vector<Camera> cameras = unregistered_ring();
  ReconstructionOptions options;
  options.resolution = 5;
  return reconstruct(cameras, film(cameras, {ball({0, 0, 0}, 0.3F), nullptr, stripes}), options,
                     {.appearance = appearance});
}

/// The mean and the largest error in red around the equator, seen from between two cameras.
Eigen::Vector2f stripe_error(const Mesh& mesh) {
  std::vector<float> errors;
  const Raster raster = rasterize(mesh, camera_at({0.7, 0.1, 0.8}).depth_viewpoint());
  for (const Fragment& f : raster.pixels()) {
    const Eigen::Vector3f p = interpolate(mesh.positions, mesh.triangles[f.triangle], f.weights());
    if (f.hit() && std::abs(p.y()) < 0.12F)
      errors.push_back(std::abs(surface_color(mesh, f).x() - to_vector(stripes(p)).x()));
  }
  return {std::reduce(errors.begin(), errors.end()) / static_cast<float>(errors.size()),
          std::ranges::max(errors)};
}

TEST(Painter, TheAtlasIsAsSharpAsTheCamerasWithNoSeamWhereVertexColoursAreNot) {
  const Eigen::Vector2f error = stripe_error(painted_ball(Appearance::kTexture));
  // The stripes change by up to 15 levels a millimetre.
  EXPECT_LT(error[0], 6);
  EXPECT_LT(error[1], 35);
  EXPECT_GT(stripe_error(painted_ball(Appearance::kVertexColors))[0], 20);
}

TEST(Painter, NoBackgroundColourReachesTheBodyNotEvenWhereItIsUnseen) {
  const auto greenest = [](std::span<const Rgb> colors) {
    return std::ranges::max(colors, {}, [](const Rgb& c) { return c[1]; })[1];
  };
  EXPECT_LE(greenest(painted_ball(Appearance::kTexture).materials[0].texture->pixels()), 21);
  EXPECT_LE(greenest(painted_ball(Appearance::kVertexColors).colors), 21);
}

TEST(Survey, FindsEachCamerasExposureAndDepthOffset) {
  const std::vector<Camera> cameras = camera_ring(6);
  const std::array<float, 6> exposures = {1, 1.25F, 0.75F, 1, 0.9F, 1.1F};
  const std::array<int, 6> depth_errors = {40, -30, 0, -40, 10, 20};
  std::vector<CameraFrame> frames = film(cameras, {ball({0, 0, 0}, 0.5F), nullptr, stripes});
  for (std::size_t k = 0; k < frames.size(); ++k) {
    for (Rgb& color : frames[k].color.pixels()) color = to_rgb(exposures[k] * to_vector(color));
    for (std::uint16_t& depth : frames[k].depth.pixels()) {
      if (depth > 0) depth = static_cast<std::uint16_t>(depth + depth_errors[k]);
    }
  }
  const Survey survey = survey_frames(cameras, frames, {});
  for (std::size_t k = 0; k < frames.size(); ++k) {
    EXPECT_NEAR(survey.cameras[k].color_gain * exposures[k], 1, 0.03) << k;
    EXPECT_NEAR(survey.cameras[k].depth.offset_m, -1e-4 * depth_errors[k], 0.0005) << k;
  }
}

}  // namespace
}  // namespace telemesh
