#include "telemesh/reconstruction/field_kernels.h"

#include <algorithm>

#include "reconstruction/on_every_target.h"
#include "support/analytic_scene.h"
#include "telemesh/reconstruction/carving.h"
#include "telemesh/reconstruction/fourier_integration.h"
#include "telemesh/reconstruction/splatting.h"
#include "telemesh/threads/thread_pool.h"

namespace telemesh {
namespace {

class FieldKernels : public OnEveryTarget {};
RUN_ON_EVERY_TARGET(FieldKernels);

template <typename Visit>
void for_each_node(const Grid& grid, int margin, Visit visit) {
  for (int y = margin; y < grid.size.y() - margin; ++y) {
    for (int z = margin; z < grid.size.z() - margin; ++z) {
      for (int x = margin; x < grid.size.x() - margin; ++x) visit(x, y, z);
    }
  }
}

/// Grid coordinates at which a SplatTable is exact.
Eigen::Vector3f in_the_middle_of_a_step(const Grid& grid, Random& random) {
  return grid.size.unaryExpr([&](int size) {
    return 2 + (static_cast<float>(random.index(std::size_t{128} * (size - 5))) + 0.5F) / 128;
  });
}

/// Calls `visit(index, squared_distance)` for the 64 nodes that a point is spread over.
template <typename Visit>
void for_each_node_around(const Grid& grid, const Eigen::Vector3f& at, Visit visit) {
  for (int n = 0; n < 64; ++n) {
    const Eigen::Vector3i node =
        at.cast<int>() + Eigen::Vector3i(n % 4 - 1, n / 4 % 4 - 1, n / 16 - 1);
    visit(grid.index(node.x(), node.y(), node.z()), (node.cast<float>() - at).squaredNorm());
  }
}

TEST_P(FieldKernels, RunsMatchTheirPlainFormulas) {
  const std::vector<float> start = random_floats(96, -1, 1);
  const std::vector<float> previous = random_floats(96, -1, 1);
  const std::vector<float> decay = random_floats(96, 0, 1);
  std::vector<float> up = start;
  std::vector<float> down = start;
  std::vector<float> halves(64);
  std::array<std::uint64_t, 2> bits{};
  recur(up.data(), previous.data(), decay.data(), 96);
  recur_back(down.data(), previous.data(), decay.data(), 0.5F, 96);
  deinterleave(start.data(), 32, halves.data(), &halves[32]);
  mark_above(start.data(), 96, 0.2F, bits.data());
  for (std::size_t i = 0; i < 96; ++i) {
    ASSERT_NEAR(up[i], start[i] + decay[i] * previous[i], 1e-6);
    ASSERT_NEAR(down[i], decay[i] * (previous[i] - 0.5F * start[i]), 1e-6);
    ASSERT_EQ(((bits[i / 64] >> (i % 64)) & 1) != 0, start[i] > 0.2F);
    ASSERT_EQ(halves[i % 2 * 32 + i % 64 / 2], start[i % 64]);
  }
}

TEST_P(FieldKernels, SplattingMatchesThePapersEquations) {
  const Grid grid{{32, 64, 32}, {0.25F, 0.5F, 0.25F}, {0, 0, 0}};
  std::vector<OrientedPoint> points(600);
  std::vector<Eigen::Vector4f> sums(grid.node_count(), Eigen::Vector4f::Zero());
  for (OrientedPoint& point : points) {
    const Eigen::Vector3f at = in_the_middle_of_a_step(grid, random);
    const Eigen::Vector3f normal =
        Eigen::Vector3f::NullaryExpr([&] { return random.normal(); }).normalized();
    point = {grid.position(at), random.uniform(0.1F, 1), normal,
             std::pow(grid.voxel_size_m.prod(), 2.0F / 3)};
    for_each_node_around(grid, at, [&](std::size_t node, float squared) {
      Eigen::Vector4f& sum = sums[node];
      sum.head<3>() += point.confidence * std::exp(-squared / 0.75F) *
                       normal.cwiseProduct(grid.voxel_size_m).normalized();
      sum[3] += point.confidence * std::exp(-squared / 1.125F);
    });
  }
  LayeredPoints layered;
  layered.assign(std::array{PointSet{points, points.size()}}, grid, true, default_executor());
  Splatter splatter;
  Field divergence;
  // The second sweep must find nothing left of the first.
  for (int sweep = 0; sweep < 2; ++sweep) {
    splatter.splat_divergence(layered,
                              SplatShape::gaussian(std::sqrt(0.75F), std::sqrt(1.125F), 0.01F),
                              default_executor(), divergence);
  }
  const auto field = [&](int x, int y, int z, int axis) {
    return sums[grid.index(x, y, z)][axis] / (sums[grid.index(x, y, z)][3] + 0.01F);
  };
  float worst = 0;
  for_each_node(grid, 1, [&](int x, int y, int z) {
    const PixelRect rect = splatter.support()[y];
    const bool is_written =
        x >= rect.x && x < rect.x + rect.width && z >= rect.y && z < rect.y + rect.height;
    const float expected = -2 * (field(x + 1, y, z, 0) - field(x - 1, y, z, 0)) -
                           0.5F * (field(x, y + 1, z, 1) - field(x, y - 1, z, 1)) -
                           2 * (field(x, y, z + 1, 2) - field(x, y, z - 1, 2));
    worst = std::max(worst, std::abs((is_written ? divergence.row(y, z)[x] : 0) - expected));
  });
  EXPECT_LT(worst, 1e-4);
}

TEST_P(FieldKernels, PullingSubtractsTheWeightedMeanOfTheFirstValues) {
  const Grid grid{{64, 64, 32}, Eigen::Vector3f::Ones(), {0, 0, 0}};
  std::vector<OrientedPoint> points(900);
  for (OrientedPoint& point : points) {
    point = {in_the_middle_of_a_step(grid, random), 1, Eigen::Vector3f::UnitX(), 1};
  }
  LayeredPoints layered;
  layered.assign(std::array{PointSet{points, points.size()}}, grid, true, default_executor());
  ASSERT_EQ(layered.all().size(), points.size());
  std::vector<Eigen::Vector2f> sums(grid.node_count(), Eigen::Vector2f::Zero());
  for (GridPoint& point : layered.all()) {
    point.value = {random.uniform(-1, 1), 7, 9, random.uniform(0.1F, 1)};
    for_each_node_around(grid, {point.x, point.y, point.z}, [&](std::size_t node, float squared) {
      sums[node] += Eigen::Vector2f(point.value[0] * std::exp(-squared),
                                    point.value[3] * std::exp(-squared / 4));
    });
  }
  const SplatShape shape = SplatShape::gaussian(1, 2, 0.5F);
  Field field;
  field.reset(grid);
  std::ranges::fill(field.values(), 3);
  // Neither kind of sweep may leave sums behind for the next.
  Splatter splatter;
  Field divergence;
  splatter.subtract_splatted(layered, shape, default_executor(), field);
  splatter.splat_divergence(layered, shape, default_executor(), divergence);
  splatter.subtract_splatted(layered, shape, default_executor(), field);
  for (std::size_t node = 0; node < sums.size(); ++node) {
    ASSERT_NEAR(field.values()[node], 3 - 2 * sums[node][0] / (sums[node][1] + 0.5F), 1e-5) << node;
  }
}

TEST_P(FieldKernels, IntegrationGivesBackAFieldFromItsLaplacian) {
  const Grid grid{{96, 64, 32}, {0.01F, 0.012F, 0.016F}, {0, 0, 0}};
  std::vector<float> truth(grid.node_count());
  for_each_node(grid, 2,
                [&](int x, int y, int z) { truth[grid.index(x, y, z)] = random.uniform(); });
  const auto at = [&](int x, int y, int z) { return truth[grid.index(x, y, z)]; };
  Field field;
  field.reset(grid);
  std::ranges::fill(field.values(), 0);
  for_each_node(grid, 1, [&](int x, int y, int z) {
    const float twice = 2 * at(x, y, z);
    field.row(y, z)[x] = 1.44F * (at(x - 1, y, z) + at(x + 1, y, z) - twice) +
                         (at(x, y - 1, z) + at(x, y + 1, z) - twice) +
                         0.5625F * (at(x, y, z - 1) + at(x, y, z + 1) - twice);
  });
  FourierIntegrator().integrate(field, std::vector<PixelRect>(64, {0, 0, 96, 32}),
                                default_executor());
  float worst = 0;
  for_each_node(grid, 0, [&](int x, int y, int z) {
    worst = std::max(worst, std::abs(field.row(y, z)[x] - field.row(0, 0)[0] - at(x, y, z)));
  });
  EXPECT_LT(worst, 1e-3);
}

/// How far inside one view's evidence a point is, with margins of 1 px, 0.01 m and 0.25 m.
float plain_room(const DepthView& view, const Eigen::Vector3f& point) {
  const std::optional<Eigen::Vector3f> pixel = view.projector().project_inside(point);
  if (!pixel || pixel->head<2>().minCoeff() <= 0 || pixel->head<2>().maxCoeff() >= 255)
    return kEndlessM;
  const float u = std::clamp(pixel->x() - static_cast<float>(view.crop().x), 0.0F,
                             static_cast<float>(view.crop().width - 1));
  const float v = std::clamp(pixel->y() - static_cast<float>(view.crop().y), 0.0F,
                             static_cast<float>(view.crop().height - 1));
  const float sight = view.sight_m()(round_to_int(u), round_to_int(v));
  const float room = sight > 0 ? pixel->z() - sight + 0.01F : kEndlessM;
  if (view.edge_px()(round_to_int(u), round_to_int(v)) >= 0.99F * kOutlineReachPx ||
      (sight < 0 && pixel->z() > 0.25F - sight)) {
    return room;
  }
  return std::min(room, (sample_bilinear(view.edge_px(), u, v) + 1) * pixel->z() / 260);
}

TEST_P(FieldKernels, CarvingMatchesThePlainFormula) {
  Camera camera = camera_at({0.3, 0.2, 1.2});
  camera.depth.distortion = {0.1, -0.05, 0.002, 0.003, 0.01, 0.02, 0.01, 0.005};
  const CameraFrame frame = film({&camera, 1}, {ball({0, 0, 0}, 0.3F)})[0];
  DepthView view(camera, {});
  view.assign(frame.depth, frame.mask, true);
  const Grid grid{{32, 32, 32}, Eigen::Vector3f::Constant(0.0313F), {-16, -16, -16}};
  Field field;
  field.reset(grid);
  const std::vector<float> before = random_floats(grid.node_count(), 0, 3);
  std::ranges::copy(before, field.values().begin());
  const Plane floor(Eigen::Vector3f::UnitY(), 0.2F);
  Carver().carve({&view, 1}, {&floor, 1}, {1, 0.01F, false}, {1, 10}, serial_executor(), field);
  int wrong = 0;
  int lowered = 0;
  for_each_node(grid, 0, [&](int x, int y, int z) {
    const Eigen::Vector3f point = grid.position(x, y, z);
    const float value = before[grid.index(x, y, z)];
    const float room = std::min(plain_room(view, point), floor.signedDistance(point));
    const float expected = value > 1 - 0.7F * 0.313F ? std::min(value, 1 + 10 * room) : value;
    wrong += static_cast<int>(std::abs(field.row(y, z)[x] - expected) > 1e-3F);
    lowered += static_cast<int>(expected < value);
  });
  EXPECT_GT(lowered, 10'000);
  // Rounding may tip a node that lands midway between two pixels.
  EXPECT_LE(wrong, 3);
}

TEST_P(FieldKernels, CarvingAPlaneInTwoViewsEqualsCarvingEachRowInEach) {
  const std::array cameras = {camera_at({0.3, 0.2, 1.2}), camera_at({-0.6, 0, 0.1})};
  const std::vector<CameraFrame> frames = film(cameras, {ball({0, 0, 0}, 0.3F)});
  const Grid grid{{96, 2, 64}, Eigen::Vector3f::Constant(0.0157F), {-48, 3, -32}};
  std::array views = {DepthView(cameras[0], {}), DepthView(cameras[1], {})};
  std::array<CarvingView, 2> plain;
  for (std::size_t k = 0; k < views.size(); ++k) {
    views[k].assign(frames[k].depth, frames[k].mask, true);
    plain[k] = to_carving_view(views[k], grid);
  }
  plain[1].ends_at_frame = true;
  // All nodes are above `lowest` and stay there, so every batch is full.
  Carving carving{.views = plain.data(), .view_count = 2, .lowest = -1e9F};
  std::vector<float> together(grid.index(0, 1, 0), 1);
  std::vector<float> apart = together;
  carve_rows(carving, 0, 0, 64, 96, together.data());
  carving.view_count = 1;
  for (const CarvingView& view : plain) {
    carving.views = &view;
    for (int z = 0; z < 64; ++z) carve_row(carving, 0, z, 96, &apart[grid.index(0, 0, z)]);
  }
  EXPECT_EQ(together, apart);
  EXPECT_GT(together[grid.index(48, 0, 32)], 0) << "the middle of the ball";
  EXPECT_LT(together[grid.index(0, 0, 38)], 0) << "behind the second camera";
}

}  // namespace
}  // namespace telemesh
