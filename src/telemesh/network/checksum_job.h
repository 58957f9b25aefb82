#pragma once

#include <atomic>
#include <filesystem>
#include <functional>
#include <optional>
#include <string>
#include <thread>

#include "telemesh/core/result.h"

namespace telemesh {

/// Puts a file on the disk for good and works out its SHA-256, on a thread of its own. Destroying
/// it does not wait for the rest of the file.
class ChecksumJob {
 public:
  struct Sum {
    std::uint64_t size = 0;
    /// In lower-case hexadecimal.
    std::string sha256;
  };

  /// `prepare` runs first, on that thread, and may throw InputError.
  explicit ChecksumJob(std::filesystem::path path, std::function<void()> prepare = {});

  /// Nothing until it is done.
  [[nodiscard]] std::optional<Result<Sum>> result() const {
    return is_done_ ? result_ : std::nullopt;
  }

 private:
  std::optional<Result<Sum>> result_;
  std::atomic<bool> is_done_ = false;
  std::jthread thread_;
};

}  // namespace telemesh
