#include "telemesh/io/growing_file.h"

#include <fcntl.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <condition_variable>
#include <mutex>

#include "telemesh/core/input_error.h"

namespace telemesh {
namespace {

/// Without this, a power cut may keep a new file's data and lose its name.
void flush_folder_of(const std::filesystem::path& path) {
  const std::filesystem::path folder = path.has_parent_path() ? path.parent_path() : ".";
  const int descriptor = ::open(folder.c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC);
  if (descriptor < 0) return;
  ::fsync(descriptor);
  ::close(descriptor);
}

}  // namespace

GrowingFile::GrowingFile(std::filesystem::path path) : path_(std::move(path)) {
  std::error_code error;
  if (path_.has_parent_path()) std::filesystem::create_directories(path_.parent_path(), error);
  check(error.value());
  descriptor_ = ::open(path_.c_str(), O_RDWR | O_CREAT | O_CLOEXEC | O_NONBLOCK, 0666);
  if (descriptor_ < 0) check(errno);
  const bool is_taken = ::flock(descriptor_, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK;
  struct stat status = {};
  if (is_taken || ::fstat(descriptor_, &status) != 0 || !S_ISREG(status.st_mode)) {
    ::close(descriptor_);
    throw InputError("{} {}", path_.string(),
                     is_taken ? "is still being written.\nStop the recorder that has it open."
                              : "is not an ordinary file.\nName a file on a disk.");
  }
  size_ = static_cast<std::uint64_t>(status.st_size);
  flusher_ = std::jthread([this](const std::stop_token& stop) { flush_until(stop); });
}

GrowingFile::~GrowingFile() {
  flusher_ = {};
  // A child process may hold a copy of the descriptor.
  ::flock(descriptor_, LOCK_UN);
  ::close(descriptor_);
}

void GrowingFile::flush_until(const std::stop_token& stop) {
  std::mutex mutex;
  std::unique_lock lock(mutex);
  std::condition_variable_any sleeper;
  const auto is_stopped = [&] { return stop.stop_requested(); };
  for (bool is_first = true; !sleeper.wait_for(lock, stop, std::chrono::seconds(1), is_stopped);) {
    if (::fdatasync(descriptor_) != 0) flush_error_ = errno;
    if (std::exchange(is_first, false)) flush_folder_of(path_);
  }
}

void GrowingFile::check(int error_number) const {
  if (error_number == 0) return;
  const bool is_full = error_number == ENOSPC || error_number == EDQUOT || error_number == EFBIG;
  throw InputError("{} cannot be written: {}.\n{}", path_.string(),
                   std::generic_category().message(error_number),
                   is_full ? "The disk is full, or a size limit was reached. Make room; what was "
                             "written before is kept."
                           : "Check the disk, and that you may write to the folder.");
}

int GrowingFile::write_at(std::uint64_t offset, std::string_view bytes) {
  while (!bytes.empty()) {
    const ssize_t written =
        ::pwrite(descriptor_, bytes.data(), bytes.size(), static_cast<off_t>(offset));
    if (written < 0 && errno == EINTR) continue;
    if (written < 0) return errno;
    bytes.remove_prefix(static_cast<std::size_t>(written));
    offset += static_cast<std::uint64_t>(written);
  }
  return 0;
}

void GrowingFile::append(std::string_view bytes) {
  check(flush_error_.exchange(0));
  const int error_number = write_at(size_, bytes);
  if (error_number != 0) truncate(size_);
  check(error_number);
  size_ += bytes.size();
}

void GrowingFile::overwrite(std::uint64_t offset, std::string_view bytes) {
  check(write_at(offset, bytes));
}

void GrowingFile::truncate(std::uint64_t size) {
  if (::ftruncate(descriptor_, static_cast<off_t>(size)) != 0) check(errno);
  size_ = size;
}

void GrowingFile::wait_for_disk() {
  if (::fdatasync(descriptor_) != 0) check(errno);
  flush_folder_of(path_);
  check(flush_error_.exchange(0));
}

}  // namespace telemesh
