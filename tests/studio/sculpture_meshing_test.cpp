#include "telemesh/studio/sculpture_meshing.h"

#include <gtest/gtest.h>

#include <numbers>

#include "telemesh/geometry/topology.h"

namespace telemesh {
namespace {

TEST(SculptureMeshing, ATwoColouredBallIsClosedRoundAndSharplyPainted) {
  const auto distance = [](const Eigen::Vector3f& p) { return p.norm() - 0.1F; };
  const auto paint = [](const Eigen::Vector3f& p) {
    return Paint{Eigen::Vector3f::Constant(p.x() + p.y() > 0.013F ? 250 : 0)};
  };
  const auto squeeze = [](const Eigen::Vector3f& node) {
    return Eigen::Vector3f(node.x(), node.y(), 0.7F * node.z());
  };
  const Grid grid = {{45, 45, 45}, Eigen::Vector3f::Constant(0.008F), {-22, -22, -22}};
  const Mesh mesh = mesh_sculpture({distance, paint, squeeze}, grid);

  EXPECT_TRUE(analyze_topology(mesh).is_closed_manifold());
  for (const Eigen::Vector3f& position : mesh.positions) ASSERT_NEAR(position.norm(), 0.1, 2e-4);
  double blurred_area = 0;
  for (const Triangle& t : mesh.triangles) {
    const auto [dark, light] =
        std::minmax({mesh.colors[t[0]][0], mesh.colors[t[1]][0], mesh.colors[t[2]][0]});
    if (light - dark > 100) blurred_area += mesh.area_normal(t).norm() / 2;
  }
  // Two halvings leave a band a quarter of a voxel wide around the ball.
  EXPECT_GT(blurred_area, 0);
  EXPECT_LT(blurred_area / (2 * std::numbers::pi * 0.1), 0.008 / 3);
}

}  // namespace
}  // namespace telemesh
