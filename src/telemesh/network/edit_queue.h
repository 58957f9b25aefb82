#pragma once

#include <chrono>
#include <condition_variable>
#include <mutex>
#include <utility>
#include <vector>

#include "telemesh/codec/cage_codec.h"

namespace telemesh {

/// Edits on their way from a room's thread to a cage's owner. Those that nobody takes are dropped.
class EditQueue {
 public:
  void add(const CageEdit& edit) {
    constexpr std::size_t kMostWaiting = 4096;
    const std::lock_guard lock(mutex_);
    if (waiting_.size() < kMostWaiting) waiting_.push_back(edit);
    added_.notify_one();
  }

  /// All that have come, in their order. If none has, it waits for one up to so long.
  std::vector<CageEdit> take(std::chrono::milliseconds patience) {
    std::unique_lock lock(mutex_);
    added_.wait_for(lock, patience, [&] { return !waiting_.empty(); });
    return std::exchange(waiting_, {});
  }

 private:
  std::mutex mutex_;
  std::condition_variable added_;
  std::vector<CageEdit> waiting_;
};

}  // namespace telemesh
