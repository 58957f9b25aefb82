#include <gtest/gtest.h>

#include "support/made_models.h"
#include "support/quartered_model.h"
#include "telemesh/pipelines/simplify_model.h"

namespace telemesh {

namespace {

Model simplified(Model model, std::size_t most) {
  std::vector<std::string> warnings;
  simplify_model(model, most, serial_executor(), warnings);
  EXPECT_FALSE(find_fault(model));
  EXPECT_LE(model.triangles.size(), most);
  return model;
}

TEST(SimplifyModel, AFewSeamsKeepTheImageAsItIs) {
  const Model torus = quartered(bumpy_torus(96, 48));
  const Model light = simplified(torus, 1500);
  EXPECT_GT(light.triangles.size(), 1400U);
  EXPECT_EQ(light.images, torus.images);
  EXPECT_LT(share_looking_different(torus, light), 0.01);
}

TEST(SimplifyModel, SeamsEverywhereGetANewAtlasThatLooksTheSame) {
  Model torus = quartered(bumpy_torus(96, 48));
  // Each triangle shows the one texel at its first corner.
  const Attribute<Eigen::Vector2f> smooth = std::exchange(torus.uvs, {});
  for (const Triangle& corners : smooth.corners) {
    const auto own = static_cast<std::uint32_t>(torus.uvs.values.size());
    torus.uvs.values.emplace_back(smooth.values[corners[0]].array() * 0.9F + 0.05F +
                                  1e-6F * static_cast<float>(own % 97));
    torus.uvs.corners.push_back({own, own, own});
  }
  const Model light = simplified(torus, 1500);
  EXPECT_GT(light.triangles.size(), 1400U);
  EXPECT_NE(light.images, torus.images);
  EXPECT_LT(share_looking_different(torus, light), 0.01);
}

TEST(SimplifyModel, SkinWeightsStayWithTheirVertices) {
  Model torus = bumpy_torus(48, 24);
  const auto joint_at = [](const Eigen::Vector3f& p) {
    return static_cast<std::uint16_t>(p.x() > 0);
  };
  for (const Eigen::Vector3f& p : torus.positions) torus.weights.push_back({{joint_at(p)}, {1}});
  const Model light = simplified(torus, 300);
  ASSERT_EQ(light.weights.size(), light.positions.size());
  for (std::size_t v = 0; v < light.positions.size(); ++v)
    EXPECT_EQ(light.weights[v].joints[0], joint_at(light.positions[v]));
}

TEST(SimplifyModel, AModelWithinTheLimitIsLeftAlone) {
  const Model torus = bumpy_torus(8, 8);
  EXPECT_EQ(simplified(torus, 128).triangles, torus.triangles);
}

}  // namespace

}  // namespace telemesh
