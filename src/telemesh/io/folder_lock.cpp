#include "telemesh/io/folder_lock.h"

#include <fcntl.h>
#include <sys/file.h>
#include <unistd.h>

#include "telemesh/core/input_error.h"

namespace telemesh {

FolderLock::FolderLock(const std::filesystem::path& folder) {
  std::error_code error;
  std::filesystem::create_directories(folder, error);
  if (!error && ::access(folder.c_str(), W_OK) == 0)
    descriptor_ = ::open(folder.c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC);
  if (descriptor_ < 0) {
    throw InputError("{} cannot be used: {}.\nChoose a folder that you may write to.",
                     folder.string(),
                     error ? error.message() : std::generic_category().message(errno));
  }
  // A file system that cannot lock gives another error, and is used all the same.
  if (::flock(descriptor_, LOCK_EX | LOCK_NB) == 0 || errno != EWOULDBLOCK) return;
  ::close(descriptor_);
  throw InputError("{} is in use by another telemesh.\nStop that one, or choose another folder.",
                   folder.string());
}

FolderLock::~FolderLock() { ::close(descriptor_); }

}  // namespace telemesh
