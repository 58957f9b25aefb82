#include "child_process.h"

#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include <fstream>
#include <sstream>
#include <stdexcept>
#include <thread>

namespace telemesh {
namespace {

std::string contents_of(const std::string& path) {
  std::ostringstream text;
  text << std::ifstream(path).rdbuf();
  return text.str();
}

}  // namespace

bool eventually(const std::function<bool()>& holds, std::chrono::seconds patience) {
  const auto deadline = std::chrono::steady_clock::now() + patience;
  while (!holds()) {
    if (std::chrono::steady_clock::now() > deadline) return false;
    std::this_thread::sleep_for(std::chrono::milliseconds(10));
  }
  return true;
}

ChildProcess::ChildProcess(std::vector<std::string> arguments)
    : output_(memfd_create("output", MFD_CLOEXEC)), errors_(memfd_create("errors", MFD_CLOEXEC)) {
  std::vector<char*> pointers;
  pointers.reserve(arguments.size() + 1);
  for (std::string& argument : arguments) pointers.push_back(argument.data());
  pointers.push_back(nullptr);
  const std::string in_sbin = "/usr/sbin/" + arguments[0];
  id_ = fork();
  if (id_ < 0) throw std::runtime_error("No process can be started.");
  if (id_ > 0) return;
  prctl(PR_SET_PDEATHSIG, SIGKILL);
  dup2(output_, STDOUT_FILENO);
  dup2(errors_, STDERR_FILENO);
  execvp(pointers[0], pointers.data());
  execv(in_sbin.c_str(), pointers.data());
  _exit(127);
}

ChildProcess::~ChildProcess() {
  signal(SIGKILL);
  wait();
  close(output_);
  close(errors_);
}

std::string ChildProcess::output() const {
  return contents_of("/proc/self/fd/" + std::to_string(output_));
}

std::string ChildProcess::errors() const {
  return contents_of("/proc/self/fd/" + std::to_string(errors_));
}

std::string ChildProcess::line_after(const std::string& before) const {
  std::string rest;
  const bool has_come = eventually([&] {
    const std::string text = output() + errors();
    const std::size_t at = text.find(before);
    const std::size_t end = text.find('\n', at);
    if (end != std::string::npos) rest = text.substr(at + before.size(), end - at - before.size());
    return end != std::string::npos;
  });
  if (!has_come) throw std::runtime_error("A program never said \"" + before + "\": " + errors());
  return rest;
}

void ChildProcess::signal(int number) const {
  if (status_ < 0) kill(id_, number);
}

int ChildProcess::wait() {
  if (status_ >= 0) return status_;
  int status = 0;
  if (!eventually([&] { return waitpid(id_, &status, WNOHANG) != 0; })) {
    signal(SIGKILL);
    waitpid(id_, &status, 0);
  }
  status_ = WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status);
  return status_;
}

double ChildProcess::resident_mb() const {
  double pages = 0;
  std::ifstream("/proc/" + std::to_string(id_) + "/statm") >> pages >> pages;
  return pages * static_cast<double>(sysconf(_SC_PAGESIZE)) / 1e6;
}

double ChildProcess::cpu_s() const {
  clockid_t clock = 0;
  timespec time{};
  if (clock_getcpuclockid(id_, &clock) != 0 || clock_gettime(clock, &time) != 0) return 0;
  return static_cast<double>(time.tv_sec) + 1e-9 * static_cast<double>(time.tv_nsec);
}

}  // namespace telemesh
