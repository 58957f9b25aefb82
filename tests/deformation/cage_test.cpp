#include "telemesh/deformation/cage.h"

#include "support/bending_bar.h"
#include "support/made_models.h"
#include "support/refusal.h"
#include "telemesh/deformation/green_coordinates.h"
#include "telemesh/geometry/topology.h"

namespace telemesh {
namespace {

TEST(Cage, OneThatIsMadeIsClosedSmallAndAroundTheModel) {
  for (const Model& model :
       {bumpy_torus(24, 12), square_bar(1, 1), square_bar(2, 60), triangle_soup(1, 9, 3),
        triangle_soup(2, 30, 0), triangle_soup(3, 6, 0)}) {
    const Mesh cage = cage_around(bare_mesh_of(model));
    EXPECT_TRUE(analyze_topology(cage).is_closed_manifold());
    EXPECT_GT(enclosed_volume(cage), 0);
    EXPECT_LE(cage.positions.size(), 110U);
    EXPECT_TRUE(checked_cage(cage, model.positions));
  }
}

TEST(Cage, OneThatIsOpenOrTooSmallIsNamedAndOneInsideOutIsTurned) {
  const Mesh box = bare_mesh_of(square_bar(1, 1));
  const std::vector<Eigen::Vector3f> inside = {{0, 0.5F, 0}, {0.4F, 0.1F, 0}};
  Mesh changed = box;
  for (Triangle& triangle : changed.triangles) std::swap(triangle[0], triangle[1]);
  EXPECT_NEAR(enclosed_volume(*checked_cage(changed, inside)), 1, 1e-6);
  changed.triangles[0] = box.triangles[0];
  EXPECT_THAT(checked_cage(changed, inside).error().message, mentions("opposite windings"));
  changed = box;
  changed.triangles.pop_back();
  EXPECT_THAT(checked_cage(changed, inside).error().message, mentions("is open at the edge"));
  EXPECT_THAT(checked_cage(box, std::vector<Eigen::Vector3f>{inside[0], {0, 2, 0}, {0.5F, 0.5F, 0}})
                  .error()
                  .message,
              mentions("does not enclose", "2 of its", "(0, 2, 0)"));
}

class GreenTorus : public testing::Test {
 protected:
  Model torus = bumpy_torus(24, 12);
  GreenCoordinates coordinates{cage_around(bare_mesh_of(torus)), torus.positions,
                               serial_executor()};
};

TEST_F(GreenTorus, ReproduceTheRestShapeAndAnySimilarity) {
  // A cage that has shrunk to the origin takes the points there only if the sum at rest is the
  // points.
  for (const float scale : {1.0F, 0.0F, 0.3F, 4.0F}) {
    for (const float angle : {0.0F, 1.0F, 3.0F}) {
      const Eigen::Affine3f similarity =
          Eigen::Translation3f(angle, -2 * angle, 0) *
          Eigen::AngleAxisf(angle, Eigen::Vector3f(1, 2, 3).normalized()) * Eigen::Scaling(scale);
      const auto moved = [&](std::vector<Eigen::Vector3f> points) {
        for (Eigen::Vector3f& point : points) point = similarity * point;
        return points;
      };
      EXPECT_LT(farthest_apart(coordinates.deform(moved(coordinates.cage().positions)),
                               moved(torus.positions)),
                5e-5)
          << scale << " " << angle;
    }
  }
}

TEST_F(GreenTorus, APointOfTheCageMovesWhatIsNearItMost) {
  std::vector<Eigen::Vector3f> cage = coordinates.cage().positions;
  std::ranges::max_element(cage, {}, [](const Eigen::Vector3f& p) {
    return p.x() - std::abs(p.z());
  })->y() += 0.5F;
  const std::vector<Eigen::Vector3f> bent = coordinates.deform(cage);
  std::array<float, 2> moves{};
  for (std::size_t v = 0; v < bent.size(); ++v) {
    float& most = moves[torus.positions[v].x() > 0 ? 1 : 0];
    most = std::max(most, (bent[v] - torus.positions[v]).norm());
  }
  EXPECT_GT(moves[1], 0.03F);
  EXPECT_LT(moves[0], moves[1] / 5);
}

}  // namespace
}  // namespace telemesh
