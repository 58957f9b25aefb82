#include <gtest/gtest.h>

#include <algorithm>

#include "support/analytic_scene.h"
#include "support/resource_caps.h"
#include "telemesh/geometry/atlas.h"
#include "telemesh/geometry/crumbs.h"
#include "telemesh/geometry/inpainting.h"
#include "telemesh/geometry/topology.h"
#include "telemesh/geometry/triangle_scan.h"

namespace telemesh {
namespace {

TEST(Topology, CountsHandlesPiecesOpenEdgesAndPinches) {
  Mesh mesh = mesh_of(union_of({torus(0.6F, 0.15F), ball({0, 0, 0}, 0.2F)}), 0.05F);
  EXPECT_EQ(analyze_topology(mesh).genus, 1);
  EXPECT_EQ(analyze_topology(mesh).components, 2U);
  mesh.triangles.pop_back();
  EXPECT_EQ(analyze_topology(mesh).unpaired_edges, 3U);

  Mesh tetrahedra;
  tetrahedra.positions.resize(7, Eigen::Vector3f::Zero());
  tetrahedra.triangles = {{0, 1, 2}, {0, 2, 3}, {0, 3, 1}, {1, 3, 2},
                          {0, 4, 5}, {0, 5, 6}, {0, 6, 4}, {4, 6, 5}};
  EXPECT_EQ(analyze_topology(tetrahedra).unpaired_edges, 0U);
  EXPECT_EQ(analyze_topology(tetrahedra).pinched_vertices, 1U);
}

TEST(Topology, TakesTheTipsOfAFineCone) {
  // Looking through a tip's whole fan for each of its edges would take many minutes.
  const ResourceCaps caps;
  constexpr std::uint32_t kRim = 400'000;
  Mesh cone;
  cone.positions.assign(kRim + 2, Eigen::Vector3f::Zero());
  for (std::uint32_t a = 0; a < kRim; ++a) {
    cone.triangles.push_back({kRim, a, (a + 1) % kRim});
    cone.triangles.push_back({kRim + 1, (a + 1) % kRim, a});
  }
  EXPECT_TRUE(analyze_topology(cone).is_closed_manifold());
  EXPECT_EQ(analyze_topology(cone).genus, 0);
  cone.triangles.assign(kRim, {0, 1, 2});
  EXPECT_EQ(analyze_topology(cone).unpaired_edges, 3 * kRim);
}

TEST(CrumbSweeper, DropsCrumbsAndFillsCavitiesButKeepsASecondObject) {
  Signs signs;
  signs.reset({{96, 30, 30}, Eigen::Vector3f::Constant(0.01F), Eigen::Vector3i::Zero()});
  const auto set_cube = [&](int x, int side, bool inside, int low = 2) {
    for (int i = 0; i < side * side * side; ++i) {
      signs.set(x + i % side, low + i / side % side, low + i / side / side, inside);
    }
  };
  set_cube(50, 24, true);
  set_cube(10, 5, true);
  const Signs expected = signs;
  set_cube(60, 6, false, 8);
  set_cube(30, 3, true);
  signs.set(31, 3, 3, false);
  CrumbSweeper().sweep(signs, 40e-6);
  EXPECT_TRUE(std::ranges::equal(signs.words(), expected.words()));
}

TEST(Atlas, NoTriangleIsFlippedAndNoTexelIsUsedTwice) {
  // A coil passes over itself while facing one axis.
  const Solid coil = [](const Eigen::Vector3f& p) {
    const float turns = p.y() / 0.3F - std::atan2(p.z(), p.x()) / 6.2831853F;
    const Eigen::Vector2f across(std::hypot(p.x(), p.z()) - 0.4F,
                                 0.3F * (turns - std::round(turns)));
    return std::max(across.norm() - 0.1F, std::abs(p.y()) - 0.45F);
  };
  const Mesh mesh = mesh_of(coil, 0.02F);
  const Atlas atlas = lay_out_atlas(mesh, 0.005F);
  Image<std::uint8_t> uses(atlas.width, atlas.height, 0);
  const Eigen::AlignedBox2f padded(
      Eigen::Vector2f::Constant(Atlas::kPadding),
      (Eigen::Array2i(atlas.width, atlas.height) - Atlas::kPadding).cast<float>());
  double used_m2 = 0;
  for (const auto& [a, b, c] : atlas.corners) {
    ASSERT_TRUE(padded.contains(a) && padded.contains(b) && padded.contains(c));
    const float twice_area = (b - a).y() * (c - a).x() - (b - a).x() * (c - a).y();
    ASSERT_GT(twice_area, -1e-3);
    used_m2 += twice_area / 2 * 0.005 * 0.005;
    scan_triangle(a, b, c, {0, 0, atlas.width, atlas.height},
                  [&](int x, int y, const Eigen::Vector3f& w) {
                    if (w.minCoeff() > 1e-3F) ++uses(x, y);
                  });
  }
  EXPECT_EQ(std::ranges::max(uses.pixels()), 1);

  EXPECT_GT(used_m2, 0.7 * surface_area(mesh));
  EXPECT_LT(atlas.chart_count, mesh.triangles.size() / 100);
}

TEST(Inpainting, UnknownPartsTakeTheColourAroundThemAndNoOther) {
  const Mesh mesh = mesh_of(union_of({ball({-0.4F, 0, 0}, 0.3F), ball({0.4F, 0, 0}, 0.3F)}), 0.05F);
  const auto true_color = [](const Eigen::Vector3f& p) {
    return Eigen::Vector3f(p.x() < 0 ? 200 : 10, 0, 0);
  };
  std::vector<Eigen::Vector3f> colors;
  std::vector<std::uint8_t> known;
  for (const Eigen::Vector3f& p : mesh.positions) {
    known.push_back(p.z() > 0 ? 1 : 0);
    colors.push_back(p.z() > 0 ? true_color(p) : Eigen::Vector3f(0, 255, 0));
  }
  fill_unknown_vertices(mesh, known, colors);
  for (std::size_t v = 0; v < colors.size(); ++v)
    ASSERT_LT((colors[v] - true_color(mesh.positions[v])).norm(), 0.01);

  ColorImage image(40, 30, {0, 255, 0});
  Image<std::uint8_t> is_known(40, 30, 0);
  image(7, 9) = {90, 20, 30};
  is_known(7, 9) = 1;
  fill_unknown_pixels(image, is_known, 2);
  EXPECT_EQ(image, ColorImage(40, 30, {90, 20, 30}));
}

}  // namespace
}  // namespace telemesh
