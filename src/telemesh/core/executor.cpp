#include "telemesh/core/executor.h"

#include <algorithm>

namespace telemesh {
namespace {

class SerialExecutor final : public Executor {
 public:
  void for_each(std::size_t count, FunctionRef<void(std::size_t)> task) override {
    for (std::size_t i = 0; i < count; ++i) task(i);
  }
  [[nodiscard]] int concurrency() const override { return 1; }
};

}  // namespace

void Executor::for_each_range(std::size_t count, std::size_t grain,
                              FunctionRef<void(std::size_t, std::size_t)> task) {
  for_each((count + grain - 1) / grain,
           [&](std::size_t piece) { task(piece * grain, std::min(count, (piece + 1) * grain)); });
}

Executor& serial_executor() {
  static SerialExecutor executor;
  return executor;
}

}  // namespace telemesh
