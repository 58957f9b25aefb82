#pragma once

#include <optional>

#include "telemesh/codec/stencil.h"

namespace telemesh {

/// The weights of one weighted sum, for every kind of stencil, in 128ths.
struct FittedWeights {
  using Whole = std::array<std::int32_t, kStencilPoints>;
  static constexpr std::int32_t kUnit = 128;
  static constexpr std::int32_t kLargest = 8 * kUnit;

  /// A kind without weights has its family's, and a family without them has usual().
  std::array<std::optional<Whole>, kStencilFamilies> families;
  std::array<std::optional<Whole>, kStencilKinds> kinds;

  /// The parallelogram, the unfolded triangle, or the surface's normal.
  static Whole usual(ValueKind kind, std::size_t family);
  static StencilWeights real(const Whole& weights);

  [[nodiscard]] Whole of_family(ValueKind kind, std::size_t family) const {
    return families[family].value_or(usual(kind, family));
  }
  [[nodiscard]] std::array<StencilWeights, kStencilKinds> resolve(ValueKind kind) const;
};

struct StencilFit {
  FittedWeights values;
  /// For positions, those of the height above the stencil's plane.
  FittedWeights heights;
};

template <bool IsEncoding>
void code_stencil_fit(RangeCoder<IsEncoding>& coder, ValueKind kind,
                      Coded<IsEncoding, StencilFit>& fit);

/// Codes the first `count` rows. The decoder's table, which `stencils` reads, has its size already.
template <bool IsEncoding>
void code_fitted(NumberCoder<IsEncoding>& numbers, const ValueSetting& setting,
                 const StencilMaker& stencils, const StencilFit& fit,
                 Coded<IsEncoding, ValueTable>& table, std::size_t count);

}  // namespace telemesh
