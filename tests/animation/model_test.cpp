#include <gmock/gmock.h>

#include "telemesh/animation/model.h"
#include "telemesh/animation/model_assembly.h"

namespace telemesh {

namespace {

Model one_triangle_model() {
  Model model;
  model.positions = {{0, 0, 0}, {1, 0, 0}, {0, 1, 0}};
  model.triangles = {{0, 1, 2}};
  return model;
}

TEST(ModelFaults, EachIsNamed) {
  const auto fault_after = [](void (*change)(Model&)) {
    Model model = one_triangle_model();
    change(model);
    return find_fault(model).value_or(Error{"none"}).message;
  };
  using testing::HasSubstr;
  EXPECT_EQ(fault_after([](Model& m) { m.triangles.clear(); }), "none");
  EXPECT_THAT(fault_after([](Model& m) { m.triangles[0][2] = 3; }),
              HasSubstr("index out of range: vertex 3"));
  EXPECT_THAT(fault_after([](Model& m) { m.positions[1].y() = NAN; }),
              HasSubstr("vertex 1 has a coordinate that is not"));
  EXPECT_THAT(fault_after([](Model& m) { m.uvs.values = {{0, 0}}; }),
              HasSubstr("not one texture coordinate for each"));
  EXPECT_THAT(fault_after([](Model& m) { m.normals = {{{0, 0, 1}}, {{0, 0, 1}}}; }),
              HasSubstr("out of range: normal 1"));
  EXPECT_THAT(fault_after([](Model& m) { m.triangle_materials = {0}; }),
              HasSubstr("material that does not exist"));
  EXPECT_THAT(fault_after([](Model& m) { m.materials.emplace_back().images[0] = 0; }),
              HasSubstr("image that does not exist"));
  EXPECT_THAT(fault_after([](Model& m) { m.weights.resize(2); }),
              HasSubstr("skin weights for each vertex"));
  EXPECT_THAT(fault_after([](Model& m) { m.weights.resize(3, {{0}, {-1}}); }),
              HasSubstr("negative"));
  EXPECT_THAT(fault_after([](Model& m) {
                m.weights.resize(3);
                m.rig.emplace();
              }),
              HasSubstr("joint that does not exist"));
}

TEST(ModelAssembly, WeldingKeepsSeamsAtTheCornersAndOtherSkinsApart) {
  Model model = one_triangle_model();
  model.uvs.values = {{0, 0}, {1, 0}, {0, 1}};
  model.weights.assign(3, {{0}, {1}});
  Model other = model;
  other.uvs.values[0] = {0.5F, 0.5F};
  other.weights[2].joints[0] = 1;
  append_part(other, model);
  weld_model(model);
  EXPECT_THAT(model.triangles, testing::ElementsAre(Triangle{0, 1, 2}, Triangle{0, 1, 3}));
  EXPECT_THAT(model.uvs.corners, testing::ElementsAre(Triangle{0, 1, 2}, Triangle{3, 1, 2}));
}

TEST(ModelAssembly, NormalsStayAtRightAnglesAndAPartWithoutGetsThoseOfItsFaces) {
  Model model = one_triangle_model();
  model.normals.values.assign(3, Eigen::Vector3f::UnitZ());
  Eigen::Affine3d sheared_mirror = Eigen::Affine3d::Identity();
  sheared_mirror.linear() << -2, 0, 0, 0, 1, 0, 1, 0, 3;
  transform_model(sheared_mirror, model);
  append_part(one_triangle_model(), model);
  finish_model(model);
  for (std::size_t t = 0; t < 2; ++t) {
    const auto& [a, b, c] = model.triangles[t];
    const Eigen::Vector3f face =
        (model.positions[b] - model.positions[a]).cross(model.positions[c] - model.positions[a]);
    EXPECT_TRUE(model.normals.values[model.normals.indices(model.triangles)[t][0]].isApprox(
        face.normalized()))
        << t;
  }
}

}  // namespace

}  // namespace telemesh
