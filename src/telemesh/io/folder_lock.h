#pragma once

#include <filesystem>

namespace telemesh {

/// Keeps other processes of telemesh from taking the same folder, for as long as it or its process
/// lasts.
class FolderLock {
 public:
  /// Makes the folder if it is missing. Throws InputError if it cannot, or if it is taken.
  explicit FolderLock(const std::filesystem::path& folder);
  FolderLock(const FolderLock&) = delete;
  FolderLock& operator=(const FolderLock&) = delete;
  ~FolderLock();

 private:
  int descriptor_ = -1;
};

}  // namespace telemesh
