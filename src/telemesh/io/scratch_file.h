#pragma once

#include <filesystem>
#include <string_view>

#include "telemesh/io/output_file.h"

namespace telemesh {

/// A hidden name beside an output, for a step on the way to it. Whatever is written there goes when
/// this does.
class ScratchFile {
 public:
  ScratchFile(const std::filesystem::path& output, std::string_view extension)
      : path_(temporary_name_for(output).replace_extension(extension)) {
    // A folder that cannot be written is the output's fault, and the error should name that.
    const OutputFile trial(output);
  }
  ScratchFile(const ScratchFile&) = delete;
  ScratchFile& operator=(const ScratchFile&) = delete;
  ~ScratchFile() {
    std::error_code ignored;
    std::filesystem::remove(path_, ignored);
  }

  [[nodiscard]] const std::filesystem::path& path() const { return path_; }

 private:
  std::filesystem::path path_;
};

}  // namespace telemesh
