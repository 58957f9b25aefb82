#pragma once

#include <cstddef>

#include "telemesh/core/function_ref.h"

namespace telemesh {

/// The only way that a portable layer runs work on several threads.
class Executor {
 public:
  Executor() = default;
  Executor(const Executor&) = delete;
  Executor& operator=(const Executor&) = delete;
  virtual ~Executor() = default;

  /// Calls `task(0)` to `task(count - 1)`, in any order and perhaps at once, and waits for all.
  virtual void for_each(std::size_t count, FunctionRef<void(std::size_t)> task) = 0;

  /// How many tasks can run at once.
  [[nodiscard]] virtual int concurrency() const = 0;

  /// Calls `task(begin, end)` on consecutive pieces of [0, count) of at most `grain` items. The
  /// pieces do not depend on the number of threads.
  void for_each_range(std::size_t count, std::size_t grain,
                      FunctionRef<void(std::size_t, std::size_t)> task);
};

/// Runs every task on the calling thread.
Executor& serial_executor();

}  // namespace telemesh
