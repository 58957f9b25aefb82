#pragma once

#include <sys/resource.h>

#include <ctime>
#include <fstream>
#include <stdexcept>
#include <string>

namespace telemesh {

/// While it lives, this process may take so much more memory, and twenty more seconds of processor
/// time. The sanitizers reserve terabytes and are slow, so nothing is capped under them.
class ResourceCaps {
 public:
#ifdef TELEMESH_SANITIZED
  static constexpr bool kApply = false;
#else
  static constexpr bool kApply = true;
#endif
  static constexpr int kMegabytes = 1000;
  static constexpr int kSeconds = 20;

  explicit ResourceCaps(rlim_t megabytes = kMegabytes) {
    getrlimit(RLIMIT_DATA, &memory_);
    getrlimit(RLIMIT_CPU, &time_);
    if (!kApply) return;
    const rlimit memory{1024 * (data_kb() + 1000 * megabytes), memory_.rlim_max};
    const rlimit time{static_cast<rlim_t>(std::clock() / CLOCKS_PER_SEC + kSeconds),
                      time_.rlim_max};
    if (setrlimit(RLIMIT_DATA, &memory) != 0 || setrlimit(RLIMIT_CPU, &time) != 0)
      throw std::runtime_error("The caps cannot be set.");
  }

  ResourceCaps(const ResourceCaps&) = delete;
  ResourceCaps& operator=(const ResourceCaps&) = delete;

  ~ResourceCaps() {
    setrlimit(RLIMIT_DATA, &memory_);
    setrlimit(RLIMIT_CPU, &time_);
  }

  /// What puts the same caps on the programs of a shell line.
  static std::string in_shell() {
    return kApply ? "ulimit -d " + std::to_string(1000 * kMegabytes) + "; ulimit -t " +
                        std::to_string(kSeconds) + ";"
                  : "";
  }

 private:
  static rlim_t data_kb() {
    std::ifstream status("/proc/self/status");
    for (std::string word; status >> word && word != "VmData:";) {
    }
    rlim_t size = 0;
    status >> size;
    return size;
  }

  rlimit memory_{};
  rlimit time_{};
};

}  // namespace telemesh
