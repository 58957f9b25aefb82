#include <gtest/gtest.h>

#include "support/analytic_scene.h"
#include "telemesh/evaluation/silhouette_scores.h"
#include "telemesh/evaluation/similarity.h"
#include "telemesh/evaluation/surface_distance.h"
#include "telemesh/evaluation/view_scores.h"

namespace telemesh {
namespace {

MaskImage mask_with(const PixelRect& rect) {
  MaskImage mask(100, 100, 0);
  for (int y = rect.y; y < rect.y + rect.height; ++y)
    std::fill_n(&mask(rect.x, y), rect.width, 255);
  return mask;
}

ColorImage grey_picture(const std::function<int(int)>& level_of_row) {
  ColorImage image(100, 100);
  for (int y = 0; y < 100; ++y)
    std::fill_n(image.row(y), 100,
                to_rgb(Eigen::Vector3f::Constant(static_cast<float>(level_of_row(y)))));
  return image;
}

TEST(Scores, TwoShiftedSquaresAsWorkedOutOnPaper) {
  // Squares of 20, shifted by (3, 4), share 17 * 16 = 272 pixels of the 528 in either.
  const MaskImage a = mask_with({10, 10, 20, 20});
  const MaskImage b = mask_with({13, 14, 20, 20});
  EXPECT_DOUBLE_EQ(*volume_reconstruction_error(a, b), 256.0 / 528);
  EXPECT_DOUBLE_EQ(*hausdorff_distance_px(a, b), 5);
  EXPECT_EQ(volume_reconstruction_error(a, mask_with({})), 1);
  EXPECT_FALSE(hausdorff_distance_px(a, mask_with({})));
}

TEST(Scores, PointDistancesAsWorkedOutOnPaper) {
  Camera camera;
  camera.depth = Lens::pinhole(100, 100, 1e5);
  // Rays are all but parallel. Of 100 masked rows, 75 read 3 mm behind the mesh and 25 read 7 mm.
  CameraFrame frame{0, DepthImage(100, 100, 2003), {}, mask_with({0, 0, 100, 100})};
  std::fill(frame.depth.row(0), frame.depth.row(25), 2007);
  const ViewScores scores =
      ViewScorer(camera).score(facing_rectangle(-1, -1, 1, 1, 2), frame, frame.mask);
  EXPECT_NEAR(*scores.median_mm, 3, 1e-3);
  EXPECT_NEAR(*scores.cp_rmse_mm, std::sqrt(0.75 * 9 + 0.25 * 49), 1e-3);
  EXPECT_EQ(scores.vre, 0);
}

TEST(Scores, Wms3imAsWorkedOutOnPaper) {
  const MaskImage all = mask_with({0, 0, 100, 100});
  const ColorImage waves = grey_picture([](int y) { return y % 16 < 8 ? 40 : 220; });
  EXPECT_NEAR(*wms3im(waves, waves, all), 1, 1e-9);
  // Flat images differ in luminance alone, which counts only at the third scale.
  EXPECT_NEAR(
      *wms3im(grey_picture([](int) { return 100; }), grey_picture([](int) { return 50; }), all),
      std::pow((2 * 100 * 50 + 6.5025) / (100 * 100 + 50 * 50 + 6.5025), 0.1333), 1e-6);
  // Alternating rows of variance 400 against a flat image: only the first scale's contrast differs.
  EXPECT_NEAR(*wms3im(grey_picture([](int y) { return y % 2 == 0 ? 80 : 120; }),
                      grey_picture([](int) { return 100; }), all),
              std::pow(58.5225 / (400 + 58.5225), 0.0448), 1e-3);
  // A negative structure term is clamped.
  EXPECT_EQ(wms3im(waves, grey_picture([](int y) { return y % 16 < 8 ? 220 : 40; }), all), 0);
  // What is outside the silhouette does not count.
  EXPECT_NEAR(
      *wms3im(waves, grey_picture([](int y) { return y < 8 ? 40 : 0; }), mask_with({0, 0, 100, 8})),
      1, 1e-9);
}

TEST(Scores, SurfaceDistanceLeavesOutWhatIsInsideTheTruth) {
  Mesh truth = mesh_of(ball({0, 0, 0}, 0.5F), 0.04F);
  append(mesh_of(ball({0, 0, 0}, 0.2F), 0.04F), truth);
  const Mesh mesh = mesh_of(ball({0, 0, 0}, 0.55F), 0.04F);
  const DistanceSummary outer =
      surface_distance(outer_surface(truth, serial_executor()), mesh, serial_executor(), 2000);
  EXPECT_NEAR(outer.mean, 0.05, 0.001);
  EXPECT_NEAR(outer.max, 0.05, 0.002);
  // By area, 0.25 parts are 0.05 away and 0.04 parts 0.35.
  EXPECT_NEAR(surface_distance(truth, mesh, serial_executor(), 2000).mean,
              (0.25 * 0.05 + 0.04 * 0.35) / 0.29, 0.002);
}

}  // namespace
}  // namespace telemesh
