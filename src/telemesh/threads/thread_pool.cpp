#include "telemesh/threads/thread_pool.h"

#include <oneapi/tbb/info.h>
#include <oneapi/tbb/parallel_for.h>
#include <oneapi/tbb/task_arena.h>

#include <algorithm>
#include <atomic>
#include <future>
#include <vector>

namespace telemesh {

struct ThreadPool::Arena : tbb::task_arena {
  using tbb::task_arena::task_arena;
};

ThreadPool::ThreadPool(int threads) {
  const int cores = tbb::info::default_concurrency();
  arena_ = std::make_unique<Arena>(threads > 0 ? std::min(threads, cores) : cores);
}

ThreadPool::~ThreadPool() = default;

void ThreadPool::for_each(std::size_t count, FunctionRef<void(std::size_t)> task) {
#ifdef __SANITIZE_THREAD__
  // The sanitizer cannot see how a oneTBB that was built without it orders its threads.
  std::atomic<std::size_t> next = 0;
  const auto work = [&] {
    for (std::size_t i = next++; i < count; i = next++) task(i);
  };
  std::vector<std::future<void>> helpers;
  for (int k = 1; k < concurrency(); ++k) helpers.push_back(std::async(std::launch::async, work));
  work();
  for (std::future<void>& helper : helpers) helper.get();
#else
  arena_->execute(
      [&] { tbb::parallel_for(std::size_t{0}, count, task, tbb::simple_partitioner()); });
#endif
}

int ThreadPool::concurrency() const { return arena_->max_concurrency(); }

Executor& default_executor() {
  static ThreadPool pool;
  return pool;
}

}  // namespace telemesh
