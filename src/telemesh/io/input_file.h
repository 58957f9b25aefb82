#pragma once

#include <cstdint>
#include <filesystem>
#include <string>

namespace telemesh {

/// Reads parts of a file. Several threads may read at once.
class InputFile {
 public:
  /// Throws InputError.
  explicit InputFile(std::filesystem::path path);
  InputFile(const InputFile&) = delete;
  InputFile& operator=(const InputFile&) = delete;
  ~InputFile();

  /// Fewer than `count` bytes at the end. Throws InputError.
  [[nodiscard]] std::string read(std::uint64_t offset, std::size_t count) const;

  /// When it was opened.
  [[nodiscard]] std::uint64_t size() const { return size_; }
  [[nodiscard]] const std::filesystem::path& path() const { return path_; }

 private:
  std::filesystem::path path_;
  int descriptor_;
  std::uint64_t size_ = 0;
};

}  // namespace telemesh
