#include "telemesh/reconstruction/depth_kernels.h"

#include <algorithm>
#include <numeric>

#include "reconstruction/on_every_target.h"
#include "telemesh/geometry/image.h"

namespace telemesh {
namespace {

constexpr JumpLimit kTestJump = {0.02F, 0.005F};

class DepthKernels : public OnEveryTarget {
 protected:
  /// A rough wall with holes and jumps.
  Image<float> ragged_depth(int width, int height) {
    Image<float> depth(width, height);
    for (float& z : depth.pixels()) {
      const float draw = random.uniform();
      z = draw < 0.1F ? 0 : random.uniform(1, 1.01F) + (draw < 0.2F ? 0.5F : 0);
    }
    return depth;
  }

  static bool joins(float center, float other) {
    return other > 0 &&
           std::abs(other - center) <= kTestJump.per_metre * center + kTestJump.noise_m;
  }
};
RUN_ON_EVERY_TARGET(DepthKernels);

TEST_P(DepthKernels, MergingMatchesThePlainFormula) {
  for (const auto& [side, squares] : {std::pair(1, 37), {2, 37}, {3, 21}, {2, 1}}) {
    const Image<float> ragged = ragged_depth(side * squares, side);
    DepthImage depth(ragged.width(), side);
    MaskImage mask(ragged.width(), side);
    for (std::size_t i = 0; i < mask.pixels().size(); ++i) {
      depth.pixels()[i] = static_cast<std::uint16_t>(40'000 * ragged.pixels()[i]);
      mask.pixels()[i] = random.uniform() < 0.1F ? 127 : 128;
    }
    std::vector<float> scratch(9 * mask.pixels().size());
    Image<float> out(squares, 3);
    merge_squares({depth.row(0), mask.row(0), mask.width(), side, squares, 2.5e-5F, 0.002F,
                   kEndlessM, kTestJump},
                  scratch.data(), {out.row(0), out.row(1), out.row(2)});
    for (int square = 0; square < squares; ++square) {
      std::vector<float> used;
      float masked = 0;
      float nearest = kEndlessM;
      for (int i = 0; i < side * side; ++i) {
        const int x = square * side + i % side;
        const float z = static_cast<float>(depth(x, i / side)) * 2.5e-5F + 0.002F;
        const bool is_read = depth(x, i / side) > 0;
        if (is_read) nearest = std::min(nearest, z);
        if (is_masked(mask(x, i / side))) ++masked;
        if (is_read && is_masked(mask(x, i / side))) used.push_back(z);
      }
      const bool is_whole = 4 * std::ssize(used) >= std::ptrdiff_t{3} * side * side &&
                            joins(std::ranges::min(used), std::ranges::max(used));
      const float mean =
          is_whole ? std::reduce(used.begin(), used.end()) / static_cast<float>(used.size()) : 0;
      ASSERT_NEAR(out(square, 0), mean, 1e-6);
      ASSERT_FLOAT_EQ(out(square, 1), masked / static_cast<float>(side * side));
      ASSERT_FLOAT_EQ(out(square, 2), nearest);
    }
  }
}

TEST_P(DepthKernels, SmoothingMatchesThePlainFormula) {
  const Image<float> depth = ragged_depth(101, 3);
  std::vector<float> out(99);
  smooth_depth_row(&depth(1, 1), 101, 99, kTestJump, out.data());
  for (int x = 1; x < 100; ++x) {
    float sum = depth(x, 1);
    float count = 1;
    for (const auto& [dx, dy] : {std::pair(1, 0), {1, 1}, {0, 1}, {-1, 1}}) {
      if (!joins(depth(x, 1), depth(x + dx, 1 + dy)) || !joins(depth(x, 1), depth(x - dx, 1 - dy)))
        continue;
      sum += depth(x + dx, 1 + dy) + depth(x - dx, 1 - dy);
      count += 2;
    }
    ASSERT_NEAR(out[x - 1], sum / count, 1e-6);
  }
}

TEST_P(DepthKernels, NormalsAreTheMeanOfTheTrianglesAround) {
  const Image<float> depth = ragged_depth(101, 3);
  const Image<float> raw = ragged_depth(101, 3);
  Image<float> ray_x(101, 3);
  Image<float> ray_y(101, 3);
  for (int i = 0; i < 303; ++i) {
    const int row = i / 101;
    ray_x.pixels()[i] = 0.01F * static_cast<float>(i % 101 - 50);
    ray_y.pixels()[i] = 0.01F * static_cast<float>(row + 20);
  }
  Image<float> out(99, 7);
  orient_row({&raw(1, 1),
              &depth(1, 1),
              101,
              &ray_x(1, 1),
              &ray_y(1, 1),
              101,
              99,
              kTestJump,
              {0, 0, 1, 5, 1, 0, 0, 6, 0, 1, 0, 7}},
             out.row(0));
  const auto ray = [&](int x, int y) { return Eigen::Vector3f(ray_x(x, y), ray_y(x, y), 1); };
  const auto to_world = [](const Eigen::Vector3f& v) {
    return Eigen::Vector3f(v.z(), v.x(), v.y());
  };
  for (int x = 1; x < 100; ++x) {
    const std::array<std::array<int, 2>, 5> ring = {
        {{x + 1, 1}, {x, 0}, {x - 1, 1}, {x, 2}, {x + 1, 1}}};
    const auto edge = [&](std::size_t i) -> Eigen::Vector3f {
      const auto [u, v] = ring[i];
      if (depth(x, 1) == 0 || !joins(depth(x, 1), depth(u, v))) return Eigen::Vector3f::Zero();
      return depth(u, v) * ray(u, v) - depth(x, 1) * ray(x, 1);
    };
    Eigen::Vector3f normal = Eigen::Vector3f::Zero();
    for (std::size_t i = 0; i < 4; ++i) normal += edge(i).cross(edge(i + 1));
    normal.normalize();
    ASSERT_NEAR(out(x - 1, 6), -normal.dot(ray(x, 1).normalized()), 1e-4);
    if (normal.isZero()) continue;
    const auto lines = [&](int y) {
      return Eigen::Vector3f(out(x - 1, y), out(x - 1, y + 1), out(x - 1, y + 2));
    };
    ASSERT_LT((lines(0) - to_world(raw(x, 1) * ray(x, 1)) - Eigen::Vector3f(5, 6, 7)).norm(), 1e-5);
    ASSERT_LT((lines(3) - to_world(normal)).norm(), 1e-4);
  }
}

TEST_P(DepthKernels, OutlinesMatchThePlainFormula) {
  Image<float> coverage(41, 5);
  for (int i = 0; i < 41 * 5; ++i)
    coverage.pixels()[i] =
        random.uniform(0.75F, 1) * std::min(static_cast<float>(i % 41) / 12, 1.0F);
  Image<float> nearest = ragged_depth(41, 5);
  std::ranges::replace(nearest.pixels(), 0.0F, kEndlessM);
  Image<float> out(37, 2);
  outline_row(&coverage(2, 2), &nearest(2, 2), 41, 37, {out.row(0), out.row(1)});
  for (int x = 2; x < 39; ++x) {
    float mean = 0;
    float least = kEndlessM;
    float most = 0;
    for (int i = 0; i < 25; ++i) {
      const int dx = i % 5 - 2;
      const int dy = i / 5 - 2;
      mean += static_cast<float>((3 - std::abs(dx)) * (3 - std::abs(dy))) / 81 *
              coverage(x + dx, 2 + dy);
      if (std::abs(dx) == 2 || std::abs(dy) == 2) continue;
      least = std::min(least, nearest(x + dx, 2 + dy));
      most = std::max(most, nearest(x + dx, 2 + dy));
    }
    const float t = 2 * mean - 1;
    ASSERT_NEAR(out(x - 2, 0), 1.5F * t + std::pow(t, 5), 1e-5);
    const float inside = most < kEndlessM && out(x - 2, 0) > 1 ? least : 0;
    ASSERT_EQ(out(x - 2, 1), t > 0 ? inside : -least);
  }
}

}  // namespace
}  // namespace telemesh
