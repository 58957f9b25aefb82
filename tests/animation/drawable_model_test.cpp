#include "telemesh/animation/drawable_model.h"

#include <gtest/gtest.h>

namespace telemesh {

namespace {

/// Two triangles that share an edge, on which only the second vertex has two texture coordinates.
Model seamed_pair() {
  Model model;
  model.positions = {{0, 0, 0}, {1, 0, 0}, {0, 1, 0}, {1, 1, 0}};
  model.triangles = {{0, 1, 2}, {2, 1, 3}};
  model.uvs = {{{0, 0}, {0.4F, 0}, {0, 1}, {0.6F, 0}, {1, 1}}, {{0, 1, 2}, {2, 3, 4}}};
  return model;
}

TEST(DrawableModel, OnlyVerticesOnSeamsAreDoubledAndEachCornerKeepsItsValues) {
  const Model before = seamed_pair();
  Model after = before;
  split_seams(after);
  ASSERT_FALSE(find_fault(after));
  EXPECT_EQ(after.positions.size(), 5);
  EXPECT_TRUE(after.uvs.corners.empty());
  for (std::size_t t = 0; t < 2; ++t) {
    for (std::size_t c = 0; c < 3; ++c) {
      EXPECT_EQ(after.positions[after.triangles[t][c]], before.positions[before.triangles[t][c]]);
      EXPECT_EQ(after.uvs.values[after.triangles[t][c]],
                before.uvs.values[before.uvs.corners[t][c]]);
    }
  }
}

TEST(DrawableModel, TrianglesOfOneMaterialComeInARow) {
  Model model;
  model.triangles = {{0, 0, 0}, {1, 1, 1}, {2, 2, 2}};
  model.triangle_materials = {3, 1, 3};
  const std::vector<MaterialRun> runs = sort_by_material(model);
  EXPECT_EQ(model.triangles, (std::vector<Triangle>{{1, 1, 1}, {0, 0, 0}, {2, 2, 2}}));
  ASSERT_EQ(runs.size(), 2);
  EXPECT_EQ(std::tuple(runs[0].material, runs[0].first, runs[0].count), std::tuple(1, 0U, 1U));
  EXPECT_EQ(std::tuple(runs[1].material, runs[1].first, runs[1].count), std::tuple(3, 1U, 2U));
}

TEST(DrawableModel, ASkinFollowsItsJointToRestEvenIfItsWeightsFallShortOfOne) {
  Model model = seamed_pair();
  model.weights.assign(4, {{0}, {0.98F}});
  model.rig = {*Skeleton::create({{"root", std::nullopt, {.translation = {0, 2, 0}}}}),
               {Eigen::Affine3f::Identity()},
               {}};
  stand_at_rest(model);
  EXPECT_FALSE(model.rig);
  EXPECT_LT((model.positions[model.triangles[1][2]] - Eigen::Vector3f(1, 3, 0)).norm(), 1e-6F);
}

}  // namespace

}  // namespace telemesh
