#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "telemesh/capture/frame_source.h"
#include "telemesh/core/function_ref.h"
#include "telemesh/core/input_error.h"
#include "telemesh/core/progress.h"

namespace telemesh {

/// A fault of one frame alone, which need not end the job.
class FrameError : public InputError {
 public:
  using InputError::InputError;
};

struct SkippedFrame {
  int number = 0;
  std::string reason;
};

using FrameWork = FunctionRef<void(const FrameGroup&)>;

/// Calls `first` and then `work` with each of the numbered frames in order. During `work`, the next
/// are decoded on other threads. A frame that cannot be read, or for which either throws
/// FrameError, is reported and skipped. If all are, it throws the first one's reason as an
/// InputError, unless they are only a part of the job.
std::vector<SkippedFrame> for_each_frame(const FrameSource& source, const std::vector<int>& numbers,
                                         int threads, std::string_view task, Progress& progress,
                                         FrameWork first, FrameWork work, bool is_part = false);

}  // namespace telemesh
