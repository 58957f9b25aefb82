#include <gtest/gtest.h>
#include <numbers>

#include "telemesh/geometry/point_dots.h"
#include "telemesh/geometry/polygon.h"

namespace telemesh {

namespace {

double area_of_cut(const std::vector<Eigen::Vector3f>& corners) {
  Mesh mesh;
  mesh.positions = corners;
  mesh.triangles = triangulate_polygon(corners);
  EXPECT_EQ(mesh.triangles.size(), corners.size() - 2);
  return surface_area(mesh);
}

TEST(Polygon, JaggedStarsAreCoveredWithoutOverlapEitherWayRound) {
  for (int count = 5; count < 60; ++count) {
    const double step = 2 * std::numbers::pi / count;
    const auto radius = [&](int i) { return 1.0 + (i % count) * 37 % 11; };
    std::vector<Eigen::Vector3f> corners;
    double area = 0;
    for (int i = 0; i < count; ++i) {
      corners.emplace_back(radius(i) * std::cos(i * step), 2, radius(i) * std::sin(i * step));
      area += radius(i) * radius(i + 1) * std::sin(step) / 2;
    }
    EXPECT_NEAR(area_of_cut(corners), area, 1e-3) << count;
    std::ranges::reverse(corners);
    EXPECT_NEAR(area_of_cut(corners), area, 1e-3) << count;
  }
}

TEST(Polygon, AHoleJoinedToTheOutlineStaysOpen) {
  EXPECT_NEAR(area_of_cut({{0, 0, 0},
                           {3, 0, 0},
                           {3, 3, 0},
                           {0, 3, 0},
                           {0, 0, 0},
                           {1, 1, 0},
                           {1, 2, 0},
                           {2, 2, 0},
                           {2, 1, 0},
                           {1, 1, 0}}),
              8, 1e-6);
}

TEST(PointDots, EachPointOfASparseCloudBecomesASmallSolidOfItsColour) {
  Mesh cloud;
  cloud.positions = {{0, 0, 0}, {1, 0, 0}};
  cloud.colors = {{255, 0, 0}, {0, 0, 255}};
  const Mesh dots = dots_of(cloud);
  EXPECT_GT(enclosed_volume(dots), 0);
  ASSERT_EQ(dots.triangles.size(), 16U);
  for (std::size_t v = 0; v < dots.positions.size(); ++v) {
    EXPECT_LT((dots.positions[v] - cloud.positions[dots.colors[v][0] == 255 ? 0 : 1]).norm(), 0.05);
  }
}

}  // namespace

}  // namespace telemesh
