#pragma once

#include <sys/types.h>

#include <chrono>
#include <csignal>
#include <filesystem>
#include <functional>
#include <string>
#include <vector>

namespace telemesh {

/// Asks again and again until the answer is yes, or gives up with false.
bool eventually(const std::function<bool()>& holds,
                std::chrono::seconds patience = std::chrono::seconds(60));

/// A program that runs beside a test or a benchmark, and is killed when this goes.
class ChildProcess {
 public:
  /// The first argument is looked for in PATH, and in /usr/sbin.
  explicit ChildProcess(std::vector<std::string> arguments);
  ChildProcess(const ChildProcess&) = delete;
  ChildProcess& operator=(const ChildProcess&) = delete;
  ~ChildProcess();

  /// What it has written so far.
  [[nodiscard]] std::string output() const;
  [[nodiscard]] std::string errors() const;

  /// The rest of the first whole line of either in which `before` comes. Throws if none comes.
  [[nodiscard]] std::string line_after(const std::string& before) const;

  void signal(int number) const;

  /// Its exit status, or 128 and the signal. It is killed after a minute.
  int wait();

  [[nodiscard]] double resident_mb() const;
  [[nodiscard]] double cpu_s() const;

 private:
  pid_t id_ = 0;
  int output_;
  int errors_;
  int status_ = -1;
};

}  // namespace telemesh
