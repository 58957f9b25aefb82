#include "telemesh/deformation/harmonics.h"

#include "support/analytic_scene.h"
#include "support/bending_bar.h"
#include "support/made_models.h"
#include "support/refusal.h"
#include "telemesh/core/random.h"
#include "telemesh/threads/thread_pool.h"

namespace telemesh {
namespace {

/// Marching cubes gives it plenty of slivers.
Mesh unit_sphere(float voxel) {
  Mesh mesh = mesh_of(ball(Eigen::Vector3f::Zero(), 0.5F), voxel / 2);
  for (Eigen::Vector3f& position : mesh.positions) position.normalize();
  return mesh;
}

double worst_against_sphere(const Mesh& sphere) {
  const Harmonics harmonics = *manifold_harmonics(sphere, 36, serial_executor());
  EXPECT_EQ(harmonics.eigenvalues[0], 0);
  double worst = 0;
  for (int k = 1; k < 36; ++k) {
    const double l = std::floor(std::sqrt(k));
    worst = std::max(worst, std::abs(harmonics.eigenvalues[k] / (l * (l + 1)) - 1));
  }
  return worst;
}

float distance_from_orthonormal(const Harmonics& harmonics) {
  const Eigen::Index count = harmonics.functions.cols();
  float worst = 0;
  for (Eigen::Index i = 0; i < count * count; ++i) {
    const float product = harmonics.functions.col(i / count)
                              .cwiseProduct(harmonics.mass)
                              .dot(harmonics.functions.col(i % count));
    const float miss = std::abs(product - (i / count == i % count ? 1.0F : 0.0F));
    worst = std::isfinite(miss) ? std::max(worst, miss) : 1e9F;
  }
  return worst;
}

TEST(Harmonics, ASpheresEigenvaluesApproachLTimesLPlusOne) {
  const double coarse = worst_against_sphere(unit_sphere(0.16F));
  const double fine = worst_against_sphere(unit_sphere(0.06F));
  EXPECT_LT(fine, 0.02);
  EXPECT_LT(fine, coarse / 3);
}

TEST(Harmonics, SoDoThoseOfRandomPointsOnIt) {
  const auto cloud = [](int count) {
    Random random(count);
    Mesh mesh;
    while (std::ssize(mesh.positions) < count)
      mesh.positions.push_back(
          Eigen::Vector3f{random.normal(), random.normal(), random.normal()}.normalized());
    return mesh;
  };
  const double fine = worst_against_sphere(cloud(6000));
  EXPECT_LT(fine, 0.03);
  EXPECT_LT(fine, worst_against_sphere(cloud(600)) / 2);
}

TEST(Harmonics, ASquareWithFreeEdgesHasTheEigenvaluesOfItsCosines) {
  Mesh square = bare_mesh_of(square_bar(40, 40));
  std::erase_if(square.triangles,
                [&](const Triangle& t) { return square.area_normal(t).y() <= 0; });
  const Harmonics harmonics = *manifold_harmonics(square, 8, serial_executor());
  for (Eigen::Index k = 0; const double squares : {0, 1, 1, 2, 4, 4, 5, 5})
    EXPECT_NEAR(harmonics.eigenvalues[k++], squares * std::pow(std::numbers::pi, 2), 0.1 * squares);
  EXPECT_NEAR(harmonics.mass.sum(), 1, 1e-4) << "the vertices of the other sides have no area";
}

TEST(Harmonics, SolveTheirEquationAndAreOrthonormalUnderTheMass) {
  const Mesh mesh = bare_mesh_of(bumpy_torus(60, 30));
  const Harmonics harmonics = *manifold_harmonics(mesh, 100, serial_executor());
  EXPECT_LT(distance_from_orthonormal(harmonics), 1e-3);
  const Laplacian laplacian = laplacian_of(mesh, {}, serial_executor());
  for (const Eigen::Index k : {1, 50, 99}) {
    const Eigen::VectorXd function = harmonics.functions.col(k).cast<double>();
    const Eigen::VectorXd right = harmonics.eigenvalues[k] * laplacian.mass.cwiseProduct(function);
    EXPECT_LT((laplacian.stiffness * function - right).norm(), 0.03 * right.norm()) << k;
  }
  ThreadPool pool(3);
  EXPECT_EQ(manifold_harmonics(mesh, 100, pool)->functions, harmonics.functions);
}

TEST(Harmonics, TwentyEqualPiecesRepeatEachEigenvalueTwentyTimes) {
  const Mesh one = bare_mesh_of(square_bar(2, 16));
  Mesh all;
  for (int piece = 0; piece < 20; ++piece) {
    Mesh moved = one;
    for (Eigen::Vector3f& position : moved.positions) position.x() += static_cast<float>(piece);
    append(moved, all);
  }
  const Harmonics own = *manifold_harmonics(one, 3, serial_executor());
  const Harmonics harmonics = *manifold_harmonics(all, 60, serial_executor());
  for (int k = 0; k < 60; ++k)
    EXPECT_NEAR(harmonics.eigenvalues[k], own.eigenvalues[k / 20], 1e-2) << k;
  EXPECT_LT(distance_from_orthonormal(harmonics), 1e-3);
}

TEST(Harmonics, DoubledVerticesCountAsOne) {
  const Mesh whole = bare_mesh_of(square_bar(3, 12));
  Mesh apart;
  for (const Triangle& t : whole.triangles) {
    const auto first = static_cast<std::uint32_t>(apart.positions.size());
    for (const std::uint32_t v : t) apart.positions.push_back(whole.positions[v]);
    apart.triangles.push_back({first, first + 1, first + 2});
  }
  const Harmonics harmonics = *manifold_harmonics(apart, 10, serial_executor());
  EXPECT_TRUE(harmonics.eigenvalues.isApprox(
      manifold_harmonics(whole, 10, serial_executor())->eigenvalues, 1e-4));
  EXPECT_LT(distance_from_orthonormal(harmonics), 1e-3);
}

TEST(Harmonics, SurviveSoupsFlatTrianglesAndPointsOnALine) {
  for (std::uint32_t seed = 0; seed < 8; ++seed) {
    Mesh mesh = bare_mesh_of(triangle_soup(seed, 300, seed == 0 ? 0 : 60 * seed));
    for (std::size_t v = 0; v < (seed == 0 ? 300 : 100); ++v) mesh.positions[v].tail<2>().setZero();
    const Result<Harmonics> harmonics = manifold_harmonics(mesh, 20, serial_executor());
    ASSERT_TRUE(harmonics) << seed;
    EXPECT_LT(distance_from_orthonormal(*harmonics), 2e-3) << seed;
  }
}

TEST(Harmonics, TooManyAndACoordinateThatIsNotFiniteAreNamed) {
  Mesh cube = bare_mesh_of(square_bar(1, 1));
  EXPECT_LT(distance_from_orthonormal(*manifold_harmonics(cube, 8, serial_executor())), 1e-4);
  EXPECT_THAT(manifold_harmonics(cube, 9, serial_executor()).error().message,
              mentions("8 vertices", "9 harmonics"));
  cube.positions[5].y() = std::numeric_limits<float>::infinity();
  EXPECT_THAT(manifold_harmonics(cube, 2, serial_executor()).error().message,
              mentions("vertex 5", "not finite"));
}

}  // namespace
}  // namespace telemesh
