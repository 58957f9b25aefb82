#pragma once

#include <string>
#include <utility>
#include <variant>

namespace telemesh {

/// Why an input could not be used: what is wrong, where, and what to do about it.
struct Error {
  std::string message;
};

/// A value, or the error that took its place. The portable layers report bad input this way,
/// because their WebAssembly build has no exceptions.
template <typename T>
class [[nodiscard]] Result {
 public:
  Result(T value) : state_(std::move(value)) {}
  Result(Error error) : state_(std::move(error)) {}

  [[nodiscard]] bool ok() const { return state_.index() == 0; }
  explicit operator bool() const { return ok(); }

  /// Only when ok().
  T& operator*() & { return std::get<0>(state_); }
  const T& operator*() const& { return std::get<0>(state_); }
  T&& operator*() && { return std::get<0>(std::move(state_)); }
  T* operator->() { return &std::get<0>(state_); }
  const T* operator->() const { return &std::get<0>(state_); }

  /// Only when not ok().
  [[nodiscard]] const Error& error() const { return std::get<1>(state_); }

 private:
  std::variant<T, Error> state_;
};

/// The result of work that gives nothing. `return {};` is success.
class [[nodiscard]] Status {
 public:
  Status() = default;
  Status(Error error) : error_(std::move(error)), is_ok_(false) {}

  explicit operator bool() const { return is_ok_; }
  /// Only when it is false.
  [[nodiscard]] const Error& error() const { return error_; }

 private:
  Error error_;
  bool is_ok_ = true;
};

}  // namespace telemesh
