#pragma once

#include "telemesh/codec/value_setting.h"

namespace telemesh {

/// Codes the first `count` rows with one of the predictions of Ahmad 2014, section 3.10.1: any but
/// kFitted. The decoder's table has its size already, and is 0.
template <bool IsEncoding>
void code_simply(NumberCoder<IsEncoding>& numbers, Prediction prediction, const CornerMesh& mesh,
                 Coded<IsEncoding, ValueTable>& table, std::size_t count);

}  // namespace telemesh
