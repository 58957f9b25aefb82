#pragma once

#include <array>
#include <cstddef>

/// Vector kernels that spread points over a grid. Sums are kept as four floats for each node, or
/// two.
namespace telemesh {

/// A point in grid coordinates, at least two nodes from the grid's border.
struct GridPoint {
  float x = 0;
  float y = 0;
  float z = 0;
  /// Whether a camera saw it: 1, or 0 for a guess.
  float is_measured = 0;
  /// Three values, each times the weight, and then the weight.
  std::array<float, 4> value{};
};

/// A separable weight function over the four nodes around a point, along one axis.
struct SplatTable {
  /// A point's place between two nodes is rounded down to this many steps.
  static constexpr int kSteps = 128;
  /// For each step and each node from -1 to 2, the weight in each of the four channels.
  alignas(64) std::array<std::array<float, 16>, kSteps> weights{};
};

/// The first and the last channel of a SplatTable, for sums that are two floats for each node.
struct PairSplatTable {
  explicit PairSplatTable(const SplatTable& table);

  /// Each node's pair twice.
  SplatTable across;
  /// Each node's pair once.
  alignas(32) std::array<std::array<float, 8>, SplatTable::kSteps> along_x{};
};

/// Adds each point's value, times the product of the table's weights along the three axes, to the
/// 4 by 4 by 4 nodes around it. All points lie between the second and the third of `planes`.
void splat_points(const GridPoint* points, std::size_t count, const SplatTable& table,
                  const std::array<float*, 4>& planes, int nodes_per_row);

/// Divides the first three sums of each node by `floor` plus the fourth, into three rows, and
/// zeroes the sums. `count` is a multiple of 16.
void normalize_row(float* sums, int count, float floor, const std::array<float*, 3>& out);

/// splat_points for the first value and the weight alone, as two floats for each node.
void splat_pairs(const GridPoint* points, std::size_t count, const PairSplatTable& table,
                 const std::array<float*, 4>& planes, int nodes_per_row);

/// Takes the first sum of each node's pair, divided by `floor` plus the second, from `values`, and
/// zeroes the sums. `count` is a multiple of 16.
void subtract_normalized(float* sums, int count, float floor, float* values);

/// out = the sum over three axes of weight * (after - before), elementwise.
void sum_differences(const std::array<const float*, 3>& before,
                     const std::array<const float*, 3>& after, const std::array<float, 3>& weights,
                     int count, float* out);

}  // namespace telemesh
