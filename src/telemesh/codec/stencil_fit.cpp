#include "telemesh/codec/stencil_fit.h"

#include <Eigen/Cholesky>
#include <cmath>

namespace telemesh {

namespace {

constexpr int kFitPoints = kStencilPoints;

float spread_of(const Stencil& stencil) {
  return 1 + stencil.offsets[0].square().sum() + stencil.offsets[1].square().sum();
}

/// One value to be predicted in `Lanes` numbers.
template <int Lanes>
struct FitSample {
  Eigen::Matrix<float, kFitPoints, Lanes> offsets;
  Eigen::Matrix<float, Lanes, 1> target;
  /// The square of the stencil's size, with which errors grow.
  float spread = 0;

  [[nodiscard]] float squared_error(const StencilWeights& weights) const {
    const Eigen::Map<const Eigen::Matrix<float, kFitPoints, 1>> column(weights.data());
    return (offsets.transpose() * column - target).squaredNorm();
  }
  /// Errors below this are as good as none: rounding, and a share of the spread.
  [[nodiscard]] float floor(float share) const { return kRounding + share * spread; }

  static constexpr float kRounding = 0.15F * Lanes;
};

template <int Lanes>
class WeightFitter {
 public:
  /// Each sample stands for `stride` values, and its residual has `freedom` coded numbers.
  WeightFitter(std::size_t stride, int freedom)
      : bits_per_log_(0.5 * static_cast<double>(stride) * freedom) {}

  void add(std::size_t kind, const FitSample<Lanes>& sample) { samples_[kind].push_back(sample); }

  [[nodiscard]] FittedWeights fit(ValueKind kind) const {
    FittedWeights weights;
    for (std::size_t first = 0; first < kStencilKinds;) {
      const std::size_t family = family_of_stencil(first);
      const std::size_t count = family < kBlindFamilies ? 1 : kKindsInFamily;
      const auto& shared = weights.families[family] =
          improve({&samples_[first], count}, FittedWeights::usual(kind, family), 3);
      for (std::size_t own = first; shared && count > 1 && own < first + count; ++own) {
        weights.kinds[own] = improve({&samples_[own], 1}, *shared, 2);
      }
      first += count;
    }
    return weights;
  }

 private:
  using Groups = std::span<const std::vector<FitSample<Lanes>>>;
  static constexpr std::size_t kFewestSamples = 24;
  /// About what a set of weights takes.
  static constexpr double kCostBits = 45;

  [[nodiscard]] std::optional<FittedWeights::Whole> improve(Groups groups,
                                                            const FittedWeights::Whole& start,
                                                            int rounds) const {
    std::size_t count = 0;
    for (const auto& group : groups) count += group.size();
    if (count < kFewestSamples) return {};
    FittedWeights::Whole weights = start;
    // From nearly plain least squares, which cannot get stuck, to caring most for the best fits.
    for (int round = rounds - 1; round >= 0; --round) {
      weights =
          reweigh(groups, weights, usual_share(groups, weights) * std::ldexp(0.5F, 2 * round));
    }
    const float share = usual_share(groups, weights) * 0.3F;
    const StencilWeights before = FittedWeights::real(start);
    const StencilWeights after = FittedWeights::real(weights);
    double saved = 0;
    for (const auto& group : groups) {
      for (const FitSample<Lanes>& sample : group) {
        const float floor = sample.floor(share);
        saved += std::log2((sample.squared_error(before) + floor) /
                           (sample.squared_error(after) + floor));
      }
    }
    if (!(saved * bits_per_log_ > kCostBits)) return {};
    return weights;
  }

  /// The geometric mean of the squared errors, each as a share of its spread.
  static float usual_share(Groups groups, const FittedWeights::Whole& weights) {
    const StencilWeights real = FittedWeights::real(weights);
    float sum = 0;
    float count = 0;
    for (const auto& group : groups) {
      for (std::size_t i = 0; i < group.size(); i += group.size() / 64 + 1, ++count) {
        sum += std::log((group[i].squared_error(real) + group[i].floor(0)) / group[i].spread);
      }
    }
    return std::exp(sum / count);
  }

  /// One step towards the least sum of the errors' logarithms, which is what bits follow.
  static FittedWeights::Whole reweigh(Groups groups, FittedWeights::Whole weights, float share) {
    using Square = Eigen::Matrix<double, kFitPoints, kFitPoints>;
    using Column = Eigen::Matrix<double, kFitPoints, 1>;
    const StencilWeights current = FittedWeights::real(weights);
    const Eigen::Map<const Eigen::Matrix<float, kFitPoints, 1>> column(current.data());
    Square normal = Square::Zero();
    Column right = Column::Zero();
    for (const auto& group : groups) {
      for (const FitSample<Lanes>& sample : group) {
        const Eigen::Matrix<float, Lanes, 1> error =
            sample.target - sample.offsets.transpose() * column;
        const Eigen::Matrix<float, kFitPoints, Lanes> scaled =
            sample.offsets / (error.squaredNorm() + sample.floor(share));
        normal += scaled.lazyProduct(sample.offsets.transpose()).template cast<double>();
        right += (scaled * error).template cast<double>();
      }
    }
    // Points that are missing, or that repeat others, keep the weights they have.
    normal.diagonal() = normal.diagonal() * (1 + 1e-5) + Column::Constant(8);
    const Column step = normal.llt().solve(right) * FittedWeights::kUnit;
    if (!step.allFinite()) return weights;
    for (int k = 0; k < kFitPoints; ++k) {
      weights[k] = static_cast<std::int32_t>(std::lround(std::clamp<double>(
          weights[k] + step[k], -FittedWeights::kLargest, FittedWeights::kLargest)));
    }
    return weights;
  }

  double bits_per_log_;
  std::array<std::vector<FitSample<Lanes>>, kStencilKinds> samples_;
};

}  // namespace

StencilFit fit_stencils(const ValueSetting& setting, const StencilMaker& stencils,
                        const ValueTable& table) {
  constexpr std::size_t kMostSamples = 24'000;
  const std::size_t stride = table.rows.size() / kMostSamples + 1;
  const auto for_samples = [&](const auto& visit) {
    Stencil stencil;
    for (std::size_t i = 0; i < table.rows.size(); i += stride) {
      const auto index = static_cast<std::uint32_t>(i);
      stencils.make(index, NearValues::of(setting.mesh, index), stencil);
      visit(stencil, Eigen::Array4f(stencils.point(index) - stencil.origin));
    }
  };
  const bool is_position = setting.kind == ValueKind::kPosition;
  // The fourth lane, of opacity or of the least weight, follows the other three.
  WeightFitter<3> values(stride, is_position ? 2 : table.lanes);
  for_samples([&](const Stencil& stencil, const Eigen::Array4f& target) {
    FitSample<3> sample;
    for (int k = 0; k < kFitPoints; ++k) sample.offsets.row(k) = stencil.offsets[k].head<3>();
    sample.target = target.head<3>();
    sample.spread = spread_of(stencil);
    values.add(stencil.kind, sample);
  });
  StencilFit fit{values.fit(setting.kind), {}};
  if (!is_position) return fit;

  const std::array<StencilWeights, kStencilKinds> weights = fit.values.resolve(setting.kind);
  WeightFitter<1> heights(stride, 1);
  for_samples([&](const Stencil& stencil, const Eigen::Array4f& target) {
    const StencilPlane plane = StencilPlane::of(stencil, stencil.sum(weights[stencil.kind]));
    FitSample<1> sample;
    for (int k = 0; k < kFitPoints; ++k)
      sample.offsets[k] = dot_of(stencil.offsets[k], plane.slopes);
    sample.target[0] = dot_of(target, plane.slopes);
    sample.spread = spread_of(stencil);
    heights.add(stencil.kind, sample);
  });
  fit.heights = heights.fit(setting.kind);
  return fit;
}

}  // namespace telemesh
