#include "telemesh/reconstruction/camera_agreement.h"

#include <Eigen/Cholesky>
#include <algorithm>
#include <map>

#include "telemesh/core/disjoint_sets.h"
#include "telemesh/core/statistics.h"

namespace telemesh {
namespace {

constexpr std::size_t kFewestOverlapsOfPair = 40;
// Darker than this is mostly noise, and brighter may be clipped.
constexpr float kDarkestValue = 16;
constexpr float kBrightestValue = 248;

constexpr double kTypicalGapM = 0.004;
constexpr double kTypicalOffsetM = 0.003;
constexpr double kTypicalSharedOffsetM = 0.01;
// Neighbouring readings err together, so a pair's thousands of spots count as only this many.
constexpr double kIndependentSpotsOfPair = 100;

using CameraPair = std::array<std::size_t, 2>;

/// The mean of the middle half.
double interquartile_mean(std::vector<double> values) {
  std::ranges::sort(values);
  const auto size = static_cast<Eigen::Index>(values.size());
  return Eigen::Map<Eigen::VectorXd>(values.data(), size)
      .segment(size / 4, size - size / 4 * 2)
      .mean();
}

}  // namespace

std::vector<float> fit_color_gains(std::span<const Overlap> overlaps, std::size_t camera_count) {
  std::map<CameraPair, std::vector<double>> log_ratios;
  for (const Overlap& overlap : overlaps) {
    const auto [low, high] =
        std::minmax({overlap.value[0].value_or(0), overlap.value[1].value_or(0)});
    if (low < kDarkestValue || high > kBrightestValue) continue;
    log_ratios[overlap.cameras].push_back(
        std::log(overlap.value[1].value_or(1) / overlap.value[0].value_or(1)));
  }

  const auto size = static_cast<Eigen::Index>(camera_count);
  Eigen::MatrixXd normal = 1e-6 * Eigen::MatrixXd::Identity(size, size);
  Eigen::VectorXd right = Eigen::VectorXd::Zero(size);
  DisjointSets linked(camera_count);
  for (const auto& [pair, ratios] : log_ratios) {
    if (ratios.size() < kFewestOverlapsOfPair) continue;
    const Eigen::VectorXd row = Eigen::VectorXd::Unit(size, static_cast<Eigen::Index>(pair[0])) -
                                Eigen::VectorXd::Unit(size, static_cast<Eigen::Index>(pair[1]));
    const auto weight = static_cast<double>(ratios.size());
    normal += weight * row * row.transpose();
    right += weight * interquartile_mean(ratios) * row;
    linked.join(static_cast<std::uint32_t>(pair[0]), static_cast<std::uint32_t>(pair[1]));
  }
  const Eigen::VectorXd log_gains = normal.ldlt().solve(right);

  std::map<std::uint32_t, std::vector<double>> groups;
  for (std::uint32_t k = 0; k < camera_count; ++k) groups[linked.find(k)].push_back(log_gains[k]);
  std::vector<float> gains;
  for (std::uint32_t k = 0; k < camera_count; ++k) {
    gains.push_back(static_cast<float>(std::exp(log_gains[k] - median(groups[linked.find(k)]))));
  }
  return gains;
}

std::vector<float> fit_depth_offsets(std::span<const Overlap> overlaps, std::size_t camera_count) {
  std::map<CameraPair, std::size_t> counts;
  for (const Overlap& overlap : overlaps) ++counts[overlap.cameras];

  // The last unknown is an offset that all cameras share. It bends the gaps too, so it is fitted,
  // but overlaps alone pin it down too poorly to apply it.
  const auto shared = static_cast<Eigen::Index>(camera_count);
  Eigen::VectorXd offsets = Eigen::VectorXd::Zero(shared + 1);
  for (int round = 0; round < 6; ++round) {
    Eigen::MatrixXd normal =
        Eigen::MatrixXd::Identity(shared + 1, shared + 1) / std::pow(kTypicalOffsetM, 2);
    normal(shared, shared) = 1 / std::pow(kTypicalSharedOffsetM, 2);
    Eigen::VectorXd right = Eigen::VectorXd::Zero(shared + 1);
    for (const Overlap& overlap : overlaps) {
      const std::size_t count = counts[overlap.cameras];
      if (count < kFewestOverlapsOfPair) continue;
      const std::array<Eigen::Index, 3> unknowns = {static_cast<Eigen::Index>(overlap.cameras[0]),
                                                    static_cast<Eigen::Index>(overlap.cameras[1]),
                                                    shared};
      const auto [first, second] = overlap.outward_per_depth;
      const Eigen::Vector3d closes(first, -second, first - second);
      const double left = (overlap.gap_m - closes.dot(offsets(unknowns))) / kTypicalGapM;
      const double weight = kIndependentSpotsOfPair / std::max(static_cast<double>(count), 500.0) /
                            std::pow(kTypicalGapM, 2) / (1 + left * left);
      normal(unknowns, unknowns) += weight * closes * closes.transpose();
      right(unknowns) += weight * overlap.gap_m * closes;
    }
    offsets = normal.ldlt().solve(right);
  }
  const Eigen::VectorXf own =
      (offsets.head(shared).array() - offsets.head(shared).mean()).cast<float>();
  return {own.begin(), own.end()};
}

}  // namespace telemesh
