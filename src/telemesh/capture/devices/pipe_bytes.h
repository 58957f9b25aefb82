#pragma once

#include <chrono>
#include <optional>
#include <string>
#include <string_view>

namespace telemesh {

/// The bytes of a pipe, as they come. Memory grows only with what has arrived.
class PipeBytes {
 public:
  using Deadline = std::chrono::steady_clock::time_point;

  /// Without a path, stdin. Throws InputError.
  explicit PipeBytes(const std::optional<std::string>& path);
  PipeBytes(const PipeBytes&) = delete;
  PipeBytes& operator=(const PipeBytes&) = delete;
  ~PipeBytes();

  [[nodiscard]] const std::string& name() const { return name_; }
  [[nodiscard]] bool is_closed() const { return is_closed_; }

  // What these two give is valid until the next call. They give nothing, and lose nothing, if the
  // deadline or a signal comes first, or if the pipe closes.

  std::optional<std::string_view> take(std::size_t count, Deadline deadline);

  /// The bytes up to and with a line feed, or else `longest` bytes.
  std::optional<std::string_view> take_line(std::size_t longest, Deadline deadline);

  /// What has arrived and was not taken.
  [[nodiscard]] std::string_view waiting() const {
    return std::string_view(buffer_).substr(begin_, end_ - begin_);
  }

 private:
  bool receive(std::size_t most, Deadline deadline);

  std::string name_;
  int descriptor_;
  bool is_closed_ = false;
  std::string buffer_;
  std::size_t begin_ = 0;
  std::size_t end_ = 0;
};

}  // namespace telemesh
