#pragma once

#include <fmt/format.h>

#include <stdexcept>
#include <string_view>
#include <utility>

#include "telemesh/core/result.h"

namespace telemesh {

/// Bad input, or an output that cannot be written. The layers that are not portable throw it. Its
/// message is for the user: what, where, and what to do.
class InputError : public std::runtime_error {
 public:
  template <typename... Args>
  explicit InputError(fmt::format_string<Args...> format, Args&&... args)
      : std::runtime_error(fmt::format(format, std::forward<Args>(args)...)) {}
};

/// The value of `result`, or an InputError whose message starts with `where`.
template <typename T>
T value_or_throw(Result<T> result, std::string_view where) {
  if (!result) throw InputError("{}: {}", where, result.error().message);
  return *std::move(result);
}

/// As value_or_throw, for work that gives nothing.
inline void ok_or_throw(const Status& status, std::string_view where) {
  if (!status) throw InputError("{}: {}", where, status.error().message);
}

}  // namespace telemesh
