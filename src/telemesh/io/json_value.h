#pragma once

// Private to this layer, and slow to compile: include it in few files.

#include <Eigen/Geometry>
#include <nlohmann/json.hpp>

#include "telemesh/core/input_error.h"
#include "telemesh/core/text.h"

namespace telemesh {

using OrderedJson = nlohmann::ordered_json;

/// A JSON value that knows where it is, for messages.
class JsonValue {
 public:
  JsonValue(const OrderedJson& json, std::string where) : json_(&json), where_(std::move(where)) {}

  [[noreturn]] void fail(std::string_view problem) const {
    throw InputError("{} {}", where_, problem);
  }

  [[nodiscard]] const std::string& where() const { return where_; }
  [[nodiscard]] const OrderedJson& json() const { return *json_; }

  [[nodiscard]] bool has(const char* key) const {
    if (!json_->is_object()) fail("must be an object, in { }.");
    return json_->contains(key) && !json_->at(key).is_null();
  }

  JsonValue operator[](const char* key) const {
    if (!has(key)) fail(fmt::format("has no \"{}\". Add it: see docs/formats.md.", key));
    return {json_->at(key), fmt::format("{} \"{}\"", where_, key)};
  }

  [[nodiscard]] std::string text() const {
    if (!json_->is_string()) fail("must be text, in quotes.");
    return json_->get<std::string>();
  }

  [[nodiscard]] double number() const {
    if (json_->is_number()) return json_->get<double>();
    if (const auto value = json_->is_string() ? parse_number(text()) : std::nullopt) return *value;
    fail("must be a number.");
  }

  [[nodiscard]] double number_within(double low, double high) const {
    const double value = number();
    if (value < low || value > high) {
      fail(fmt::format("is {}, but must be from {} to {}.", value, low, high));
    }
    return value;
  }

  [[nodiscard]] int whole_number_within(int low, int high) const {
    const double value = number_within(low, high);
    if (value != std::floor(value)) fail("must be a whole number.");
    return static_cast<int>(value);
  }

  [[nodiscard]] std::vector<JsonValue> items() const {
    if (!json_->is_array()) fail("must be a list, in [ ].");
    std::vector<JsonValue> items;
    for (const OrderedJson& item : *json_) {
      items.emplace_back(item, fmt::format("{} item {}", where_, items.size() + 1));
    }
    return items;
  }

 private:
  const OrderedJson* json_;
  std::string where_;
};

/// Comments are allowed. Throws InputError, which names `file`.
OrderedJson parse_json(const std::string& text, const std::string& file);

/// A list of rows. Throws InputError unless it is a rotation and a translation.
Eigen::Isometry3d parse_rigid(const JsonValue& value);

}  // namespace telemesh
