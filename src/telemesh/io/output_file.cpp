#include "telemesh/io/output_file.h"

#include <fcntl.h>
#include <unistd.h>

#include <cerrno>
#include <random>
#include <utility>

#include "telemesh/core/input_error.h"
#include "telemesh/io/output_batch.h"

namespace telemesh {
namespace {

constexpr std::string_view kHiddenPrefix = ".telemesh-";

std::filesystem::path draft_name_for(const std::filesystem::path& path, int attempt) {
  // Most file systems allow a name 255 bytes.
  constexpr std::size_t kLongestStem = 200;
  return path.parent_path() /
         fmt::format("{}.partial{}{}", path.stem().string().substr(0, kLongestStem),
                     attempt == 1 ? "" : fmt::format("-{}", attempt), path.extension().string());
}

}  // namespace

std::filesystem::path temporary_name_for(const std::filesystem::path& path) {
  std::random_device entropy;
  return path.parent_path() /
         fmt::format("{}{:08x}{:08x}.partial", kHiddenPrefix, entropy(), entropy());
}

OutputFile::OutputFile(std::filesystem::path path, Draft draft, unsigned mode)
    : path_(std::move(path)), target_(path_) {
  namespace fs = std::filesystem;
  std::error_code error;
  const fs::file_status status = fs::status(path_, error);
  if (fs::is_directory(status) || !path_.has_filename()) fail(EISDIR);
  if (fs::exists(status) && !fs::is_regular_file(status)) {
    descriptor_ = ::open(path_.c_str(), O_WRONLY | O_CLOEXEC);
  } else {
    if (fs::exists(status)) target_ = fs::canonical(path_);
    if (target_.has_parent_path()) {
      fs::create_directories(target_.parent_path(), error);
      if (error) fail(error.value());
    }
    // An earlier crash's draft is someone's data, so it is never written over.
    for (int attempt = 1; attempt == 1 || (descriptor_ < 0 && errno == EEXIST); ++attempt) {
      temporary_ =
          draft == Draft::kHidden ? temporary_name_for(target_) : draft_name_for(target_, attempt);
      descriptor_ = ::open(temporary_.c_str(), O_RDWR | O_CREAT | O_EXCL | O_CLOEXEC, mode);
    }
  }
  if (descriptor_ < 0) fail(errno);
}

OutputFile::~OutputFile() {
  if (descriptor_ >= 0) ::close(descriptor_);
  if (!temporary_.empty()) ::unlink(temporary_.c_str());
}

void OutputFile::fail(int error_number) const {
  const bool is_full = error_number == ENOSPC || error_number == EDQUOT || error_number == EFBIG;
  throw InputError("{} cannot be written: {}.\n{}", path_.string(),
                   std::generic_category().message(error_number),
                   is_full ? "The disk is full, or a size limit was reached. Make room, or write "
                             "somewhere else; an earlier file of this name is unchanged."
                           : "Choose a file in a folder that you may write to.");
}

void OutputFile::write_at(std::uint64_t offset, std::string_view bytes) {
  while (!bytes.empty()) {
    const ssize_t written = temporary_.empty() ? ::write(descriptor_, bytes.data(), bytes.size())
                                               : ::pwrite(descriptor_, bytes.data(), bytes.size(),
                                                          static_cast<off_t>(offset));
    if (written < 0 && errno == EINTR) continue;
    if (written < 0) fail(errno);
    bytes.remove_prefix(static_cast<std::size_t>(written));
    offset += static_cast<std::uint64_t>(written);
  }
}

void OutputFile::write(std::string_view bytes) {
  write_at(size_, bytes);
  size_ += bytes.size();
}

void OutputFile::prepend(std::string_view bytes) {
  if (temporary_.empty()) fail(ESPIPE);
  std::string block(std::size_t{1} << 20, '\0');
  for (std::uint64_t end = size_; end > 0;) {
    const std::size_t count = std::min<std::uint64_t>(end, block.size());
    end -= count;
    const ssize_t got = ::pread(descriptor_, block.data(), count, static_cast<off_t>(end));
    if (std::cmp_not_equal(got, count)) fail(got < 0 ? errno : EIO);
    write_at(end + bytes.size(), std::string_view(block).substr(0, count));
  }
  write_at(0, bytes);
  size_ += bytes.size();
}

void OutputFile::close() {
  if (descriptor_ < 0) return;
  // A power cut must not swap an earlier file for one whose data never reached the disk.
  const bool replaces = !temporary_.empty() && ::access(target_.c_str(), F_OK) == 0;
  if (replaces && ::fdatasync(descriptor_) != 0) fail(errno);
  if (::close(std::exchange(descriptor_, -1)) != 0) fail(errno);
}

void OutputFile::commit() {
  close();
  // Any writer may be given a ScratchFile's path, so only the name can tell.
  const bool is_scratch = target_.filename().string().starts_with(kHiddenPrefix);
  if (!temporary_.empty() && !is_scratch && OutputBatch::hold(temporary_, target_))
    temporary_.clear();
  commit_now();
}

void OutputFile::commit_now() {
  close();
  if (!temporary_.empty() && ::rename(temporary_.c_str(), target_.c_str()) != 0) fail(errno);
  temporary_.clear();
}

void write_file(const std::filesystem::path& path, std::string_view bytes) {
  OutputFile file(path);
  file.write(bytes);
  file.commit();
}

void write_private_file(const std::filesystem::path& path, std::string_view bytes) {
  OutputFile file(path, OutputFile::Draft::kHidden, 0600);
  file.write(bytes);
  file.commit();
}

}  // namespace telemesh
