#pragma once

#include <functional>
#include <optional>

#include "telemesh/cli/arguments.h"
#include "telemesh/core/progress.h"
#include "telemesh/pipelines/stream_job.h"

namespace telemesh {

// Each of these stores into its target, which must outlive it.

Argument bits_argument(std::function<void(int)> store);

/// Bits a second, as a number that may end in k or M.
Argument bit_rate_argument(std::string help, std::optional<int>& target);

/// What `serve` and `send` share.
void add_stream_arguments(StreamJob& job, std::vector<std::string>& cameras, Arguments& arguments);

/// `--skeleton` and `--avatar`, for `serve` and `send`.
class SkeletonArguments {
 public:
  void add_to(Arguments& arguments);

  /// Reads the character. Throws UsageError and InputError.
  void apply(StreamJob& job, Progress& progress) const;

 private:
  bool is_tracked_ = false;
  std::filesystem::path avatar_;
};

/// Those of add_stream_arguments() that matter only while frames are reconstructed.
Arguments take_stream_arguments(StreamJob& job);

}  // namespace telemesh
