#pragma once

#include <cstdint>
#include <filesystem>
#include <span>
#include <string_view>
#include <utility>

namespace telemesh {

/// A hidden name beside `path` that no other writer uses.
std::filesystem::path temporary_name_for(const std::filesystem::path& path);

/// A file that appears whole or not at all. It is written under a temporary name and renamed by
/// commit(); without that, whatever was at the path stays. Missing folders are made. Every failure
/// is an InputError that names the file and the cause.
class OutputFile {
 public:
  /// Where the bytes are until commit(): under a hidden name, or in NAME.partial.EXT, where a user
  /// finds them after a crash.
  enum class Draft : std::uint8_t { kHidden, kVisible };

  explicit OutputFile(std::filesystem::path path, Draft draft = Draft::kHidden,
                      unsigned mode = 0666);
  OutputFile(const OutputFile&) = delete;
  OutputFile& operator=(const OutputFile&) = delete;
  ~OutputFile();

  void write(std::string_view bytes);

  template <typename T>
  void write_array(std::span<const T> values) {
    write({reinterpret_cast<const char*>(values.data()), values.size_bytes()});
  }

  /// Moves all that was written up by the size of `bytes`, and puts them in front. It lets a format
  /// whose header comes first be written as a stream, with no second copy on the disk.
  void prepend(std::string_view bytes);

  /// Ends the writing and gives back the descriptor, so that many files can wait for commit().
  void close();

  void commit();

  /// As commit(), but waits for no OutputBatch: for a file that is no output of the job.
  void commit_now();

  /// In place of commit(), leaves what was written under its temporary name, and returns that.
  std::filesystem::path keep_draft() { return std::exchange(temporary_, {}); }

  [[nodiscard]] const std::filesystem::path& draft() const { return temporary_; }
  [[nodiscard]] std::uint64_t size() const { return size_; }
  [[nodiscard]] const std::filesystem::path& path() const { return path_; }

 private:
  void write_at(std::uint64_t offset, std::string_view bytes);
  [[noreturn]] void fail(int error_number) const;

  std::filesystem::path path_;
  /// What a symbolic link at `path_` points to, so that the link survives.
  std::filesystem::path target_;
  /// Empty for a device or a pipe, which is written directly.
  std::filesystem::path temporary_;
  int descriptor_ = -1;
  std::uint64_t size_ = 0;
};

/// Writes a whole file through OutputFile.
void write_file(const std::filesystem::path& path, std::string_view bytes);

/// As write_file(), for a secret: only its owner may read it.
void write_private_file(const std::filesystem::path& path, std::string_view bytes);

}  // namespace telemesh
