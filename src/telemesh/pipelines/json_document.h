#pragma once

// Private to this layer, and slow to compile: include it in few files.

#include <Eigen/Core>
#include <cmath>
#include <nlohmann/json.hpp>
#include <string>
#include <string_view>

namespace telemesh {

using Json = nlohmann::ordered_json;

/// The start of a report of this kind.
inline Json json_document(std::string_view kind) {
  return {{"format", "telemesh-" + std::string(kind)}, {"version", 1}};
}

/// File names need not be UTF-8, but JSON must.
inline std::string dump_document(const Json& json) {
  return json.dump(2, ' ', false, Json::error_handler_t::replace) + "\n";
}

/// Without the digits that only a float's rounding put there.
inline double six_decimals(double value) { return std::round(value * 1e6) / 1e6; }

inline Json json_of(const Eigen::Vector3f& vector) {
  return {six_decimals(vector.x()), six_decimals(vector.y()), six_decimals(vector.z())};
}

}  // namespace telemesh
