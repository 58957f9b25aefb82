#pragma once

#include <atomic>
#include <cstdint>
#include <filesystem>
#include <string_view>
#include <thread>

namespace telemesh {

/// A file that is written in place, under its own name, by one writer at a time. A thread sends
/// what was written to the disk every second. Every failure is an InputError that names the file.
class GrowingFile {
 public:
  /// Makes the file and its folders if they are missing.
  explicit GrowingFile(std::filesystem::path path);
  GrowingFile(const GrowingFile&) = delete;
  GrowingFile& operator=(const GrowingFile&) = delete;
  ~GrowingFile();

  /// If it fails, the file is as it was.
  void append(std::string_view bytes);
  void overwrite(std::uint64_t offset, std::string_view bytes);
  void truncate(std::uint64_t size);
  void wait_for_disk();

  [[nodiscard]] std::uint64_t size() const { return size_; }

 private:
  /// Returns the error's number, or 0.
  int write_at(std::uint64_t offset, std::string_view bytes);
  void flush_until(const std::stop_token& stop);
  void check(int error_number) const;

  std::filesystem::path path_;
  int descriptor_ = -1;
  std::uint64_t size_ = 0;
  /// Of the thread's last failure, until a writer has been told.
  std::atomic<int> flush_error_ = 0;
  std::jthread flusher_;
};

}  // namespace telemesh
