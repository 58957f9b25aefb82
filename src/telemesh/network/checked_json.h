#pragma once

// Private to this layer, and slow to compile: include it in few files.

#include <concepts>
#include <limits>
#include <nlohmann/json.hpp>

namespace telemesh {

template <typename Value, typename = void>
struct CheckedConversion : nlohmann::adl_serializer<Value> {};

/// The library casts a number such as 1e99 to an integer as it is, which is undefined.
template <std::integral Whole>
struct CheckedConversion<Whole, void> : nlohmann::adl_serializer<Whole> {
  template <typename Json>
  static void from_json(const Json& json, Whole& value) {
    if (const auto* real = json.template get_ptr<const double*>();
        real != nullptr && (*real <= static_cast<double>(std::numeric_limits<Whole>::min()) - 1 ||
                            *real >= static_cast<double>(std::numeric_limits<Whole>::max()) + 1)) {
      throw Json::out_of_range::create(406, "a number is out of range", &json);
    }
    nlohmann::from_json(json, value);
  }
};

/// JSON from strangers. It throws the library's exceptions.
using CheckedJson = nlohmann::basic_json<std::map, std::vector, std::string, bool, std::int64_t,
                                         std::uint64_t, double, std::allocator, CheckedConversion>;

}  // namespace telemesh
