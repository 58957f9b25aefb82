#include "telemesh/codec/simple_prediction.h"
#include "telemesh/codec/stencil_fit.h"
#include "telemesh/codec/value_coding.h"

namespace telemesh {

namespace {

struct ValueMethod {
  Prediction prediction;
  Binarization binarization;
};

/// The quickest to decode come first.
std::vector<ValueMethod> methods_to_try(const ModelCoding& coding) {
  using enum Prediction;
  using enum Binarization;
  if (coding.codec == ModelCodec::kTfan && !coding.prediction && !coding.binarization) {
    return {{kFitted, kExpGolomb},
            {kAdaptive, kExpGolomb},
            {kAdaptive, kArithmetic},
            {kParallelogram, kArithmetic},
            {kNone, kArithmetic}};
  }
  std::vector<Prediction> predictions = {kDifferential, kParallelogram, kAdaptive, kNone};
  std::vector<Binarization> binarizations = {kBpc};
  if (coding.codec == ModelCodec::kTfan) {
    predictions.push_back(kFitted);
    binarizations = {kExpGolomb, kArithmetic};
  }
  if (coding.prediction) predictions = {*coding.prediction};
  if (coding.binarization) binarizations = {*coding.binarization};
  std::vector<ValueMethod> methods;
  for (const Binarization binarization : binarizations) {
    for (const Prediction prediction : predictions) methods.push_back({prediction, binarization});
  }
  return methods;
}

class ValueEncoder {
 public:
  ValueEncoder(const ValueSetting& setting, const ValueTable& table)
      : setting_(setting), table_(table) {}

  void write_method(RangeEncoder& coder, const ValueMethod& method) {
    coder.plain(static_cast<std::uint32_t>(method.prediction), 3);
    code_binarization(coder, method.binarization);
    if (method.prediction != Prediction::kFitted) return;
    if (!stencils_) fit_ = fit_stencils(setting_, stencils_.emplace(setting_, table_), table_);
    code_stencil_fit(coder, setting_.kind, fit_);
  }

  void write_rows(RangeEncoder& coder, const ValueMethod& method, std::size_t count) {
    with_numbers(coder, method.binarization, [&](NumberCoder<true>& numbers) {
      if (method.prediction == Prediction::kFitted) {
        code_fitted(numbers, setting_, *stencils_, fit_, table_, count);
      } else {
        code_simply(numbers, method.prediction, setting_.mesh, table_, count);
      }
    });
  }

  /// Tries the methods on more and more rows, and drops those that fall well behind.
  ValueMethod choose(std::vector<ValueMethod> methods) {
    constexpr double kCloseEnough = 1.15;
    // A method that is slower to decode must be this much better.
    constexpr double kWorthTheTime = 0.98;
    const std::size_t rows = table_.rows.size();
    for (const std::size_t limit : {4'000, 50'000}) {
      if (methods.size() == 1) break;
      const std::size_t count = std::min(rows, std::max(limit, limit * rows / 400'000));
      std::vector<double> bits;
      for (const ValueMethod& method : methods) bits.push_back(estimate_bits(method, count));
      std::size_t best = 0;
      for (std::size_t m = 1; m < methods.size(); ++m)
        best = bits[m] < kWorthTheTime * bits[best] ? m : best;
      if (count == rows || limit > 4'000) return methods[best];
      std::vector<ValueMethod> close;
      for (std::size_t m = 0; m < methods.size(); ++m) {
        // The fitted weights are the whole model's, so its start may not do them justice.
        if (bits[m] <= kCloseEnough * bits[best] || methods[m].prediction == Prediction::kFitted)
          close.push_back(methods[m]);
      }
      methods = std::move(close);
    }
    return methods.front();
  }

 private:
  double estimate_bits(const ValueMethod& method, std::size_t count) {
    RangeEncoder trial;
    write_method(trial, method);
    const auto head = static_cast<double>(trial.bits());
    write_rows(trial, method, count);
    const double share =
        count == 0 ? 1 : static_cast<double>(count) / static_cast<double>(table_.rows.size());
    return head + (static_cast<double>(trial.bits()) - head) / share;
  }

  const ValueSetting& setting_;
  const ValueTable& table_;
  std::optional<StencilMaker> stencils_;
  StencilFit fit_;
};

}  // namespace

void encode_values(RangeEncoder& coder, const ValueSetting& setting, const ValueTable& table,
                   const ModelCoding& coding) {
  ValueEncoder encoder(setting, table);
  const ValueMethod method = encoder.choose(methods_to_try(coding));
  encoder.write_method(coder, method);
  encoder.write_rows(coder, method, table.rows.size());
}

}  // namespace telemesh
