#pragma once

#include "telemesh/codec/value_setting.h"

namespace telemesh {

/// Codes a table's rows, and before them how. What `coding` leaves open is settled by trying.
void encode_values(RangeEncoder& coder, const ValueSetting& setting, const ValueTable& table,
                   const ModelCoding& coding);

/// Adds `count` rows to a table that has its lanes and bits.
void decode_values(RangeDecoder& coder, const ValueSetting& setting, ValueTable& table,
                   std::size_t count);

}  // namespace telemesh
