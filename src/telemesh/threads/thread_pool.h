#pragma once

#include <memory>

#include "telemesh/core/executor.h"

namespace telemesh {

/// An executor on oneTBB. Tasks may nest, and an exception in a task reaches the caller.
class ThreadPool final : public Executor {
 public:
  /// At most `threads` threads, the caller's included. 0 means one for each core.
  explicit ThreadPool(int threads = 0);
  ~ThreadPool() override;

  void for_each(std::size_t count, FunctionRef<void(std::size_t)> task) override;
  [[nodiscard]] int concurrency() const override;

 private:
  struct Arena;
  std::unique_ptr<Arena> arena_;
};

/// A pool over all cores, for callers who do not bring their own.
Executor& default_executor();

}  // namespace telemesh
