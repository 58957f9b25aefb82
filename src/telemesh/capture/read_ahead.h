#pragma once

#include <condition_variable>
#include <exception>
#include <mutex>
#include <thread>
#include <vector>

#include "telemesh/capture/frame_source.h"
#include "telemesh/core/function_ref.h"

namespace telemesh {

/// Reads a source's frames in order, on other threads, a little ahead of their use. It holds a
/// fixed number of frames however long the take is.
class ReadAhead {
 public:
  /// `source` must outlive this.
  ReadAhead(const FrameSource& source, std::vector<int> numbers, int threads = 1);
  ReadAhead(const ReadAhead&) = delete;
  ReadAhead& operator=(const ReadAhead&) = delete;
  ~ReadAhead();

  /// The next frame, which is valid until the next call. Call it once for each number. If reading
  /// that frame threw, so does this, and the next call goes on with the frame after it.
  const FrameGroup& next();

  /// As next(), but runs `first` on the frame before reading goes on, so that it has the cores to
  /// itself.
  const FrameGroup& next(FunctionRef<void(const FrameGroup&)> first);

 private:
  struct Slot {
    FrameGroup group;
    std::exception_ptr error;
    bool ready = false;
  };
  void work();

  const FrameSource* source_;
  std::vector<int> numbers_;
  std::vector<Slot> slots_;
  std::mutex mutex_;
  std::condition_variable changed_;
  /// Frames before these have been begun, and handed to the caller.
  std::size_t started_ = 0;
  std::size_t handed_out_ = 0;
  /// The caller is done with the frames before this.
  std::size_t released_ = 0;
  bool stopping_ = false;
  std::vector<std::jthread> threads_;
};

}  // namespace telemesh
