#pragma once

#include <exception>
#include <mutex>
#include <string>

#include "telemesh/core/progress.h"
#include "telemesh/core/stage_times.h"

namespace telemesh {

/// The user asked the program to stop.
class Interrupted : public std::exception {
 public:
  explicit Interrupted(int signal) : signal_(signal) {}
  [[nodiscard]] const char* what() const noexcept override { return "interrupted"; }
  /// As a shell would report it.
  [[nodiscard]] int exit_status() const { return 128 + signal_; }

 private:
  int signal_;
};

/// Whether the user has asked the program to stop. For a job that ends in good order on that: its
/// later steps are not interrupted, unless the user asks again.
bool take_interruption();

/// Shows progress on the standard error: notes and warnings as lines, and a bar if it is a
/// terminal. It also turns a first Ctrl-C into an Interrupted at the job's next step, so that
/// temporary files are cleared away. A second one ends the program at once.
class Terminal final : public Progress {
 public:
  explicit Terminal(bool is_quiet);
  ~Terminal() override;

  void advance(std::string_view task, std::size_t done, std::size_t total) override;
  void note(std::string_view message) override;
  void warn(std::string_view message) override;

  void clear_bar();

 private:
  /// Notes and warnings may come from other threads.
  std::recursive_mutex mutex_;
  bool is_quiet_;
  bool draws_bar_;
  bool is_bar_shown_ = false;
  std::string task_;
  Stopwatch since_start_;
  Stopwatch since_drawn_;
};

}  // namespace telemesh
