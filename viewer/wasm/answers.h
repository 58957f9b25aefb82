#pragma once

// What all exports share: their linkage, and the JSON that they answer with.

#include <fmt/format.h>
#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "telemesh/core/printable.h"
#include "telemesh/core/result.h"

#ifdef __wasm__
#define TELEMESH_EXPORT(name) __attribute__((export_name(#name))) web_##name
#define TELEMESH_IMPORT(name) __attribute__((import_module("host"), import_name(#name))) host_##name
#else
#define TELEMESH_EXPORT(name) web_##name
#define TELEMESH_IMPORT(name) host_##name
#endif

namespace telemesh {

/// An object of these members, valid until the next.
inline const char* answer(std::string_view members) {
  static std::string text;
  text = fmt::format("{{{}}}", members);
  return text.c_str();
}

inline std::string json_text(std::string_view text) {
  std::string result = "\"";
  for (const char c : printable(text, 2000)) {
    if (c == '"' || c == '\\') result += '\\';
    result += c;
  }
  return result + '"';
}

inline std::string json_asset_name(std::string_view name) {
  std::string hex;
  for (const char byte : name) hex += fmt::format("{:02x}", static_cast<std::uint8_t>(byte));
  return json_text(hex);
}

inline const char* refuse(const Error& error) {
  return answer(R"("error":)" + json_text(error.message));
}

template <typename Values>
std::string json_span(const Values& values) {
  return fmt::format(R"({{"at":{},"size":{}}})", reinterpret_cast<std::uintptr_t>(values.data()),
                     values.size() * sizeof(*values.data()));
}

template <typename Values>
std::string json_list(const Values& values) {
  return fmt::format("[{}]", fmt::join(values.data(), values.data() + values.size(), ","));
}

inline std::string json_asset_names(std::vector<std::string> names) {
  for (std::string& name : names) name = json_asset_name(name);
  return json_list(names);
}

}  // namespace telemesh
