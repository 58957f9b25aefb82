#pragma once

#include <string>
#include <string_view>

#include "telemesh/core/result.h"

namespace telemesh {

/// Undoes escapes such as "%20". Any other "%" stays.
std::string percent_decoded(std::string_view uri);

inline bool is_data_uri(std::string_view uri) { return uri.starts_with("data:"); }

/// The bytes in a data URI, which must be base64.
Result<std::string> decode_data_uri(std::string_view uri);

}  // namespace telemesh
