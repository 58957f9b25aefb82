#include "telemesh/codec/fitted_prediction.h"
#include "telemesh/codec/simple_prediction.h"
#include "telemesh/codec/value_coding.h"

namespace telemesh {

void decode_values(RangeDecoder& coder, const ValueSetting& setting, ValueTable& table,
                   std::size_t count) {
  const auto prediction = static_cast<Prediction>(coder.plain(0, 3));
  const Binarization binarization = code_binarization(coder, {});
  if (prediction > Prediction::kFitted) coder.fail();
  if (coder.has_failed()) return;
  table.rows.assign(count, Eigen::Array4i::Zero());
  StencilFit fit;
  if (prediction == Prediction::kFitted) code_stencil_fit(coder, setting.kind, fit);
  with_numbers(coder, binarization, [&](NumberCoder<false>& numbers) {
    if (prediction == Prediction::kFitted) {
      code_fitted(numbers, setting, StencilMaker(setting, table), fit, table, count);
    } else {
      code_simply(numbers, prediction, setting.mesh, table, count);
    }
  });
}

}  // namespace telemesh
