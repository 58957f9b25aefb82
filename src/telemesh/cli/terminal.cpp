#include "telemesh/cli/terminal.h"

#include <fmt/format.h>
#include <unistd.h>

#include <atomic>
#include <csignal>
#include <cstdio>
#include <utility>

namespace telemesh {
namespace {

constexpr std::size_t kBarWidth = 30;
constexpr double kRedrawMs = 100;

std::atomic<int> caught_signal = 0;

void catch_signal(int signal) { caught_signal = signal; }

}  // namespace

bool take_interruption() { return caught_signal.exchange(0) != 0; }

Terminal::Terminal(bool is_quiet)
    : is_quiet_(is_quiet), draws_bar_(!is_quiet && isatty(STDERR_FILENO) != 0) {
  for (const int signal : {SIGINT, SIGTERM, SIGHUP}) {
    struct sigaction action = {};
    sigaction(signal, nullptr, &action);
    // nohup asks for a hang-up to be ignored.
    if (signal == SIGHUP && action.sa_handler == SIG_IGN) continue;
    action.sa_handler = catch_signal;
    // Supervisors such as timeout(1) send their one signal twice, so only Ctrl-C can insist.
    action.sa_flags =
        SA_RESTART | (signal == SIGINT && draws_bar_ ? static_cast<int>(SA_RESETHAND) : 0);
    sigaction(signal, &action, nullptr);
  }
  // Passing a file size limit is then an error that names the file.
  std::signal(SIGXFSZ, SIG_IGN);
}

Terminal::~Terminal() { clear_bar(); }

void Terminal::advance(std::string_view task, std::size_t done, std::size_t total) {
  if (caught_signal != 0) throw Interrupted(caught_signal);
  const std::lock_guard lock(mutex_);
  if (task != task_) {
    clear_bar();
    task_ = task;
    since_start_ = {};
  }
  if (!draws_bar_ || total < 2 || (is_bar_shown_ && since_drawn_.elapsed_ms() < kRedrawMs)) return;
  const double share = static_cast<double>(done) / static_cast<double>(total);
  const std::string left =
      done == 0
          ? ""
          : fmt::format(", {:.0f} s left", since_start_.elapsed_ms() / 1000 * (1 - share) / share);
  fmt::print(stderr, "\r\033[K{} [{:-<{}}] {}/{}{}", task,
             std::string(kBarWidth * done / total, '#'), kBarWidth, done, total, left);
  is_bar_shown_ = true;
  since_drawn_ = {};
}

void Terminal::note(std::string_view message) {
  if (is_quiet_) return;
  const std::lock_guard lock(mutex_);
  clear_bar();
  fmt::print(stderr, "{}\n", message);
}

void Terminal::warn(std::string_view message) {
  const std::lock_guard lock(mutex_);
  clear_bar();
  fmt::print(stderr, "warning: {}\n", message);
}

void Terminal::clear_bar() {
  const std::lock_guard lock(mutex_);
  if (std::exchange(is_bar_shown_, false)) std::fputs("\r\033[K", stderr);
}

}  // namespace telemesh
