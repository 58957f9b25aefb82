#pragma once

#include <gtest/gtest.h>

#include <filesystem>
#include <string>
#include <string_view>

namespace telemesh {

/// A path below the real data: $TELEMESH_DATA, or else ../shared/data beside the checkout.
std::filesystem::path real_data(std::string_view relative = {});

/// A path below tests/golden.
std::filesystem::path golden_file(std::string_view relative);

#define SKIP_WITHOUT_REAL_DATA()             \
  if (!std::filesystem::exists(real_data())) \
  GTEST_SKIP() << "needs the real data at " << real_data() << " (or set TELEMESH_DATA)"

/// A new, empty folder that goes away with this object.
class ScratchFolder {
 public:
  ScratchFolder();
  ScratchFolder(const ScratchFolder&) = delete;
  ScratchFolder& operator=(const ScratchFolder&) = delete;
  ~ScratchFolder();

  [[nodiscard]] const std::filesystem::path& path() const { return path_; }
  std::filesystem::path operator/(std::string_view relative) const { return path_ / relative; }

 private:
  std::filesystem::path path_;
};

/// Plain file access that does not lean on the code under test.
std::string slurp(const std::filesystem::path& path);
void spill(const std::filesystem::path& path, std::string_view bytes);

}  // namespace telemesh
