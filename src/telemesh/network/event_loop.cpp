#include "telemesh/network/event_loop.h"

#include <boost/asio/executor_work_guard.hpp>
#include <boost/asio/io_context.hpp>
#include <boost/asio/post.hpp>
#include <boost/asio/steady_timer.hpp>
#include <future>
#include <thread>

namespace telemesh {

struct EventLoop::State {
  boost::asio::io_context context{1};
  std::thread thread;
};

EventLoop::EventLoop() : state_(std::make_unique<State>()) {
  state_->thread =
      std::thread([&context = state_->context,
                   guard = boost::asio::make_work_guard(state_->context)] { context.run(); });
}

EventLoop::~EventLoop() { stop(); }

void EventLoop::post(std::function<void()> work) {
  boost::asio::post(state_->context, std::move(work));
}

void EventLoop::call(FunctionRef<void()> work) {
  const auto task = std::make_shared<std::packaged_task<void()>>(work);
  std::future<void> done = task->get_future();
  post([task] { (*task)(); });
  done.get();
}

void EventLoop::stop() {
  state_->context.stop();
  if (state_->thread.joinable()) state_->thread.join();
}

boost::asio::io_context& EventLoop::context() { return state_->context; }

struct Timer::State {
  boost::asio::steady_timer timer;
  /// A wait that has ended cannot be cancelled, so each one is told from the next by this.
  std::uint64_t round = 0;
};

Timer::Timer(EventLoop& loop)
    : state_(std::make_shared<State>(State{boost::asio::steady_timer(loop.context())})) {}

Timer::~Timer() = default;

void Timer::start(std::chrono::milliseconds delay, std::function<void()> work) {
  state_->timer.expires_after(delay);
  state_->timer.async_wait([weak = std::weak_ptr(state_), round = ++state_->round,
                            work = std::move(work)](boost::system::error_code) {
    const std::shared_ptr<State> state = weak.lock();
    if (state && state->round == round) work();
  });
}

void Timer::cancel() {
  ++state_->round;
  state_->timer.cancel();
}

}  // namespace telemesh
