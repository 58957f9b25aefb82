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
          numbers.number(fold_sign(whole[k] - parent[k]), level, level == 0 ? 32 : 16);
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

  template <ValueKind Kind>
  void code_rows(const CornerMesh& mesh, const StencilMaker& stencils,
                 Coded<IsEncoding, ValueTable>& table, std::size_t count) {
    const int lanes = Kind == ValueKind::kPosition ? 3 : Kind == ValueKind::kNormal ? 2 : lanes_;
    Stencil stencil;
    for (std::uint32_t index = 0; index < count && !numbers_.has_failed(); ++index) {
      const NearValues near = NearValues::of(mesh, index);
      stencils.make(index, near, stencil);
      Row row{table.rows[index]};
      const auto code_numbers = [&]() __attribute__((always_inline)) {
        residuals_.code_all(near, lanes, row.numbers);
        if (Kind == ValueKind::kNormal) row.is_turned = numbers_.flag(is_turned_, row.is_turned);
      };
      if constexpr (!IsEncoding) code_numbers();
      if constexpr (Kind == ValueKind::kPosition) {
        relate_position(stencil, row);
      } else if constexpr (Kind == ValueKind::kNormal) {
        relate_normal(stencil, row);
      } else {
        relate_lanes(stencil, row);
      }
      if constexpr (IsEncoding) {
        code_numbers();
      } else {
        table.rows[index] = row.value;
      }
    }
  }

 private:
  /// To relate the two is to find the numbers when encoding, and the value when decoding.
  struct Row {
    Eigen::Array4i value;
    Residuals numbers{};
    /// Whether a normal is on the other side than was predicted.
    bool is_turned = false;
  };

  /// Residuals count from the nearest whole number, first towards the second nearest.
  [[gnu::always_inline]] static std::int32_t relate(float predicted, std::int32_t largest,
                                                    std::int32_t value, std::uint32_t& number) {
    const auto halves = static_cast<std::uint32_t>(static_cast<std::int32_t>(
        2 * std::min(static_cast<float>(largest), std::max(0.0F, predicted))));
    const auto nearest = static_cast<std::int32_t>((halves + 1) / 2);
    const std::int32_t sign = 1 - 2 * static_cast<std::int32_t>(halves % 2);
    if constexpr (!IsEncoding) return nearest + sign * unfold_sign(number);
    number = fold_sign(sign * (value - nearest));
    return value;
  }

  /// Two coordinates fix the place in the plane, and leave the third only its height above it.
  [[gnu::always_inline]] void relate_position(const Stencil& stencil, Row& row) const {
    const Eigen::Array4f offset = stencil.sum(values_[stencil.kind]);
    const Eigen::Array4f raised = stencil.sum(heights_[stencil.kind]);
    const Eigen::Array4f predicted = stencil.origin + offset;
    const StencilPlane plane = StencilPlane::of(stencil, offset);
    const auto relate_in_order = [&](int a, int b, int c) __attribute__((always_inline)) {
      std::array<std::int32_t, 3> value{};
      value[a] = relate(predicted[a], largest_, row.value[a], row.numbers[0]) & largest_;
      value[b] = relate(predicted[b], largest_, row.value[b], row.numbers[1]) & largest_;
      const Eigen::Array4f on_plane = stencil.origin + raised;
      const float last =
          on_plane[c] + (plane.slopes[a] * (on_plane[a] - static_cast<float>(value[a])) +
                         plane.slopes[b] * (on_plane[b] - static_cast<float>(value[b])));
      value[c] = relate(last, largest_, row.value[c], row.numbers[2]) & largest_;
      row.value = {value[0], value[1], value[2], 0};
    };
    if (plane.axis == 0) return relate_in_order(1, 2, 0);
    if (plane.axis == 1) return relate_in_order(0, 2, 1);
    relate_in_order(0, 1, 2);
  }

  /// The two smaller coordinates on the octahedron give the third but for its sign.
  [[gnu::always_inline]] void relate_normal(const Stencil& stencil, Row& row) const {
    Eigen::Array4f predicted = stencil.origin + stencil.sum(values_[stencil.kind]);
    const float size = dot_of(predicted.abs(), Eigen::Array4f::Ones());
    predicted *= size > 1e-6F ? static_cast<float>(radius_) / size : 0;
    const int last = largest_axis(predicted);
    Eigen::Array4i point =
        IsEncoding ? fold_octahedron(row.value, radius_) : Eigen::Array4i::Zero();
    std::int32_t left = radius_;
    for (int lane = 0; lane < 2; ++lane) {
      const int axis = lane + (last <= lane ? 1 : 0);
      const std::int32_t shifted = relate(predicted[axis] + static_cast<float>(radius_),
                                          2 * radius_, point[axis] + radius_, row.numbers[lane]);
      point[axis] = std::clamp(shifted - radius_, -left, left);
      left -= std::abs(point[axis]);
    }
    const std::int32_t likely = predicted[last] < 0 ? -left : left;
    if constexpr (IsEncoding) row.is_turned = point[last] != likely;
    point[last] = row.is_turned ? -likely : likely;
    row.value = unfold_octahedron(point, radius_);
  }

  [[gnu::always_inline]] void relate_lanes(const Stencil& stencil, Row& row) const {
    const Eigen::Array4f predicted = stencil.origin + stencil.sum(values_[stencil.kind]);
    const auto relate_lane = [&](int lane, float brightening) __attribute__((always_inline)) {
      return lane < lanes_ ? relate(predicted[lane] + brightening, largest_, row.value[lane],
                                    row.numbers[lane]) &
                                 largest_
                           : 0;
    };
    // Red, green and blue mostly err alike.
    const bool is_color = kind_ == ValueKind::kColor;
    const std::int32_t x = relate_lane(0, 0);
    const std::int32_t y = relate_lane(1, is_color ? static_cast<float>(x) - predicted.x() : 0);
    const std::int32_t z = relate_lane(2, is_color ? static_cast<float>(y) - predicted.y() : 0);
    row.value = {x, y, z, relate_lane(3, 0)};
  }

  NumberCoder<IsEncoding>& numbers_;
  ResidualCoder<IsEncoding> residuals_;
  ValueKind kind_;
  std::array<StencilWeights, kStencilKinds> values_;
  std::array<StencilWeights, kStencilKinds> heights_;
  int lanes_;
  std::int32_t largest_;
  std::int32_t radius_;
  BitModel is_turned_;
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
  if (setting.kind == ValueKind::kPosition) {
    predictor.template code_rows<ValueKind::kPosition>(setting.mesh, stencils, table, count);
  } else if (setting.kind == ValueKind::kNormal) {
    predictor.template code_rows<ValueKind::kNormal>(setting.mesh, stencils, table, count);
  } else {
    predictor.template code_rows<ValueKind::kOther>(setting.mesh, stencils, table, count);
  }
}

template void code_stencil_fit(RangeEncoder&, ValueKind, const StencilFit&);
template void code_stencil_fit(RangeDecoder&, ValueKind, StencilFit&);
template void code_fitted(NumberCoder<true>&, const ValueSetting&, const StencilMaker&,
                          const StencilFit&, const ValueTable&, std::size_t);
template void code_fitted(NumberCoder<false>&, const ValueSetting&, const StencilMaker&,
                          const StencilFit&, ValueTable&, std::size_t);

}  // namespace telemesh
