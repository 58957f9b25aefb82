#pragma once

#include <gmock/gmock.h>

#include <string>

#include "telemesh/core/input_error.h"

namespace telemesh {

/// The message of the InputError that `action` throws, or "accepted".
template <typename Action>
std::string refusal_of(Action action) {
  try {
    action();
  } catch (const InputError& error) {
    return error.what();
  }
  return "accepted";
}

/// Matches text that holds all of `parts`.
template <typename... Parts>
auto mentions(const Parts&... parts) {
  return testing::AllOf(testing::HasSubstr(parts)...);
}

}  // namespace telemesh
