#pragma once

#include <chrono>
#include <functional>
#include <memory>

#include "telemesh/core/function_ref.h"

namespace boost::asio {
class io_context;
}

namespace telemesh {

/// One thread, on which sockets and timers call back. What lives on it is touched only from there,
/// or after stop().
class EventLoop {
 public:
  EventLoop();
  EventLoop(const EventLoop&) = delete;
  EventLoop& operator=(const EventLoop&) = delete;
  ~EventLoop();

  /// From any thread.
  void post(std::function<void()> work);

  /// From another thread. Waits for the work, and passes on what it throws.
  void call(FunctionRef<void()> work);

  /// From another thread. Nothing runs after it.
  void stop();

  boost::asio::io_context& context();

 private:
  struct State;
  std::unique_ptr<State> state_;
};

/// Runs work on a loop later, unless it is cancelled or destroyed first.
class Timer {
 public:
  explicit Timer(EventLoop& loop);
  Timer(const Timer&) = delete;
  Timer& operator=(const Timer&) = delete;
  ~Timer();

  /// In place of any earlier work.
  void start(std::chrono::milliseconds delay, std::function<void()> work);
  void cancel();

 private:
  struct State;
  std::shared_ptr<State> state_;
};

}  // namespace telemesh
