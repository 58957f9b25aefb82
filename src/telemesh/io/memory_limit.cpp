#include "telemesh/io/memory_limit.h"

#include <algorithm>
#include <fstream>
#include <string>

namespace telemesh {

std::size_t available_memory() {
  std::size_t bytes = 0;
  std::ifstream machine("/proc/meminfo");
  for (std::string word; machine >> word;) {
    if (word == "MemAvailable:" && machine >> bytes) bytes *= 1024;
  }
  for (const char* path :
       {"/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes"}) {
    if (std::size_t limit = 0; std::ifstream(path) >> limit) bytes = std::min(bytes, limit);
  }
  return bytes;
}

}  // namespace telemesh
