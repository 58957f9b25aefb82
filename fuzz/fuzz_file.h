#pragma once

#include <unistd.h>
#include <filesystem>
#include <fstream>

#include "as_bytes.h"
#include "telemesh/core/input_error.h"

namespace telemesh {

using Path = std::filesystem::path;

inline const Path& fuzz_folder() {
  static const Path folder =
      std::filesystem::temp_directory_path() / fmt::format("fuzz-{}", getpid());
  return folder;
}

inline void put_file(const Path& path, std::string_view bytes) {
  std::filesystem::create_directories(path.parent_path());
  // ext4 takes a file that is overwritten to the disk at once, which is slower than any parser.
  std::filesystem::remove(path);
  std::ofstream(path, std::ios::binary) << bytes;
}

/// Reads the bytes as a file with each of these names. A reader may refuse with an InputError, and
/// with nothing else.
template <typename Read>
int fuzz_file(std::string_view bytes, std::initializer_list<const char*> names, Read read) {
  for (const char* name : names) {
    put_file(fuzz_folder() / name, bytes);
    try {
      read(fuzz_folder() / name);
    } catch (const InputError&) {
      continue;
    }
  }
  return 0;
}

}  // namespace telemesh

#define FUZZ_FILE(target, read, ...)                                             \
  extern "C" int fuzz_##target(const std::uint8_t* data, std::size_t size) {     \
    return fuzz_file(as_bytes(data, size), {__VA_ARGS__}, [](const Path& path) { \
      [[maybe_unused]] std::vector<std::string> warnings;                        \
      read;                                                                      \
    });                                                                          \
  }
