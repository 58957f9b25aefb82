#include "support/test_files.h"

#include <cstdlib>
#include <fstream>
#include <sstream>
#include <stdexcept>

namespace telemesh {

std::filesystem::path real_data(std::string_view relative) {
  const char* chosen = std::getenv("TELEMESH_DATA");
  const std::filesystem::path root =
      chosen != nullptr ? chosen
                        : std::filesystem::path(TELEMESH_SOURCE_DIR).parent_path() / "shared/data";
  return root / relative;
}

std::filesystem::path golden_file(std::string_view relative) {
  return std::filesystem::path(TELEMESH_SOURCE_DIR) / "tests/golden" / relative;
}

ScratchFolder::ScratchFolder() {
  std::string name = std::filesystem::temp_directory_path() / "telemesh-test-XXXXXX";
  if (mkdtemp(name.data()) == nullptr) throw std::runtime_error("cannot make " + name);
  path_ = name;
}

ScratchFolder::~ScratchFolder() {
  std::error_code ignored;
  std::filesystem::remove_all(path_, ignored);
}

std::string slurp(const std::filesystem::path& path) {
  const std::ifstream file(path, std::ios::binary);
  if (!file) throw std::runtime_error("cannot read " + path.string());
  std::ostringstream bytes;
  bytes << file.rdbuf();
  return bytes.str();
}

void spill(const std::filesystem::path& path, std::string_view bytes) {
  std::filesystem::create_directories(path.parent_path());
  std::ofstream(path, std::ios::binary) << bytes;
}

}  // namespace telemesh
