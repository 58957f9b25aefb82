#include "telemesh/codec/fitted_prediction.h"

namespace telemesh {

namespace {

template <bool IsEncoding>
void code_fitted_weights(RangeCoder<IsEncoding>& coder, ValueKind kind,
                         Coded<IsEncoding, FittedWeights>& weights) {
  NumberCoder<IsEncoding> numbers(coder, Binarization::kExpGolomb);
  std::array<BitModel, 2> is_own;
  const auto code = [&](auto& own, const FittedWeights::Whole& parent, std::size_t level) {
    if (!coder.bit(is_own[level], own.has_value())) return;
    FittedWeights::Whole whole = own.value_or(parent);
    for (std::size_t k = 0; k < kStencilPoints; ++k) {
      const std::uint32_t step =
          numbers.number(fold_sign(whole[k] - parent[k]), level, level == 0 ? 512 : 256);
      whole[k] = std::clamp(parent[k] + unfold_sign(step), -FittedWeights::kLargest,
                            FittedWeights::kLargest);
    }
    if constexpr (!IsEncoding) own = whole;
  };
  for (std::size_t family = 0; family < kStencilFamilies; ++family) {
    code(weights.families[family], FittedWeights::usual(kind, family), 0);
  }
  for (std::size_t stencil = kBlindFamilies; stencil < kStencilKinds; ++stencil) {
    const auto& family = weights.families[family_of_stencil(stencil)];
    if (family) code(weights.kinds[stencil], *family, 1);
  }
}

template <bool IsEncoding>
class FittedPredictor {
 public:
  FittedPredictor(NumberCoder<IsEncoding>& numbers, ValueKind kind, const StencilFit& fit,
                  const ValueTable& table, std::size_t count)
      : numbers_(numbers),
        residuals_(numbers, count),
        kind_(kind),
        values_(fit.values.resolve(kind)),
        heights_(fit.heights.resolve(kind)),
        lanes_(table.lanes),
        largest_(table.largest()),
        radius_(octahedron_radius(table.bits)) {}

  [[gnu::always_inline]] void code_row(const Stencil& stencil, const NearValues& near,
                                       Coded<IsEncoding, Eigen::Array4i>& row) {
    Eigen::Array4i value = row;
    residuals_.begin(near);
    if (kind_ == ValueKind::kPosition) {
      code_position(stencil, value);
    } else if (kind_ == ValueKind::kNormal) {
      code_normal(stencil, value);
    } else {
      code_lanes(stencil, value);
    }
    residuals_.end();
    if constexpr (!IsEncoding) row = value;
  }

 private:
  /// Residuals count from the nearest whole number, first towards the second nearest.
  template <bool IsHeight = false>
  [[gnu::always_inline]] std::int32_t code_near(float predicted, std::int32_t value,
                                                std::int32_t largest) {
    const auto halves = static_cast<std::int32_t>(
        2 * std::min(static_cast<float>(largest), std::max(0.0F, predicted)));
    const std::int32_t nearest = (halves + 1) / 2;
    const std::int32_t sign = 1 - 2 * (halves % 2);
    const std::uint32_t number = IsEncoding ? fold_sign(sign * (value - nearest)) : 0;
    return nearest +
           sign * unfold_sign(IsHeight ? residuals_.code_height(number) : residuals_.code(number));
  }

  /// Two coordinates fix the place in the plane, and leave the third only its height above it.
  [[gnu::always_inline]] void code_position(const Stencil& stencil, Eigen::Array4i& value) {
    const Eigen::Array4f offset = stencil.sum(values_[stencil.kind]);
    const Eigen::Array4f predicted = stencil.origin + offset;
    const StencilPlane plane = StencilPlane::of(stencil, offset);
    float height = dot_of(stencil.sum(heights_[stencil.kind]), plane.slopes);
    for (const int axis : {plane.axis == 0 ? 1 : 0, plane.axis == 2 ? 1 : 2}) {
      value[axis] = code_near(predicted[axis], value[axis], largest_) & largest_;
      height -= plane.slopes[axis] * (static_cast<float>(value[axis]) - stencil.origin[axis]);
    }
    value[plane.axis] =
        code_near<true>(stencil.origin[plane.axis] + height, value[plane.axis], largest_) &
        largest_;
  }

  /// The two smaller coordinates on the octahedron give the third but for its sign.
  void code_normal(const Stencil& stencil, Eigen::Array4i& value) {
    Eigen::Array4f predicted = stencil.origin + stencil.sum(values_[stencil.kind]);
    const float size = dot_of(predicted.abs(), Eigen::Array4f::Ones());
    predicted *= size > 1e-6F ? static_cast<float>(radius_) / size : 0;
    const int last = largest_axis(predicted);
    Eigen::Array4i point = fold_octahedron(value, radius_);
    std::int32_t left = radius_;
    for (const int axis : {last == 0 ? 1 : 0, last == 2 ? 1 : 2}) {
      const std::int32_t raised = code_near(predicted[axis] + static_cast<float>(radius_),
                                            point[axis] + radius_, 2 * radius_);
      point[axis] = std::clamp(raised - radius_, -left, left);
      left -= std::abs(point[axis]);
    }
    const std::int32_t likely = predicted[last] < 0 ? -left : left;
    point[last] =
        left == 0 || numbers_.flag(is_likely_side_, point[last] == likely) ? likely : -likely;
    value = unfold_octahedron(point, radius_);
  }

  void code_lanes(const Stencil& stencil, Eigen::Array4i& value) {
    const Eigen::Array4f predicted = stencil.origin + stencil.sum(values_[stencil.kind]);
    float brightening = 0;
    for (int lane = 0; lane < lanes_; ++lane) {
      value[lane] = code_near(predicted[lane] + brightening, value[lane], largest_) & largest_;
      // Red, green and blue mostly err alike.
      brightening = kind_ == ValueKind::kColor && lane < 2
                        ? static_cast<float>(value[lane]) - predicted[lane]
                        : 0;
    }
  }

  NumberCoder<IsEncoding>& numbers_;
  ResidualCoder<IsEncoding> residuals_;
  ValueKind kind_;
  std::array<StencilWeights, kStencilKinds> values_;
  std::array<StencilWeights, kStencilKinds> heights_;
  int lanes_;
  std::int32_t largest_;
  std::int32_t radius_;
  BitModel is_likely_side_;
};

}  // namespace

FittedWeights::Whole FittedWeights::usual(ValueKind kind, std::size_t family) {
  if (kind == ValueKind::kNormal || family < 2) return {};
  if (kind == ValueKind::kUv) return family == 2 ? Whole{0, kUnit, kUnit} : Whole{0, 0, kUnit};
  return family == 2 ? Whole{kUnit / 2} : Whole{kUnit, -kUnit};
}

StencilWeights FittedWeights::real(const Whole& weights) {
  StencilWeights result{};
  for (std::size_t k = 0; k < kStencilPoints; ++k)
    result[k] = static_cast<float>(weights[k]) / kUnit;
  return result;
}

std::array<StencilWeights, kStencilKinds> FittedWeights::resolve(ValueKind kind) const {
  std::array<StencilWeights, kStencilKinds> weights{};
  for (std::size_t stencil = 0; stencil < kStencilKinds; ++stencil) {
    weights[stencil] = real(kinds[stencil].value_or(of_family(kind, family_of_stencil(stencil))));
  }
  return weights;
}

template <bool IsEncoding>
void code_stencil_fit(RangeCoder<IsEncoding>& coder, ValueKind kind,
                      Coded<IsEncoding, StencilFit>& fit) {
  code_fitted_weights(coder, kind, fit.values);
  if (kind == ValueKind::kPosition) code_fitted_weights(coder, kind, fit.heights);
}

template <bool IsEncoding>
void code_fitted(NumberCoder<IsEncoding>& numbers, const ValueSetting& setting,
                 const StencilMaker& stencils, const StencilFit& fit,
                 Coded<IsEncoding, ValueTable>& table, std::size_t count) {
  FittedPredictor<IsEncoding> predictor(numbers, setting.kind, fit, table, count);
  Stencil stencil;
  for (std::uint32_t index = 0; index < count && !numbers.has_failed(); ++index) {
    const NearValues near = NearValues::of(setting.mesh, index);
    stencils.make(index, near, stencil);
    predictor.code_row(stencil, near, table.rows[index]);
  }
}

template void code_stencil_fit(RangeEncoder&, ValueKind, const StencilFit&);
template void code_stencil_fit(RangeDecoder&, ValueKind, StencilFit&);
template void code_fitted(NumberCoder<true>&, const ValueSetting&, const StencilMaker&,
                          const StencilFit&, const ValueTable&, std::size_t);
template void code_fitted(NumberCoder<false>&, const ValueSetting&, const StencilMaker&,
                          const StencilFit&, ValueTable&, std::size_t);

}  // namespace telemesh
