#include "telemesh/io/files.h"

#include <cerrno>
#include <cstdio>
#include <memory>

#include "telemesh/core/input_error.h"
#include "telemesh/core/text.h"

namespace telemesh {

void require_existing(const std::filesystem::path& path) {
  if (!std::filesystem::exists(path)) throw InputError("{} does not exist.", path.string());
}

std::string read_file(const std::filesystem::path& path) {
  const auto failure = [&] {
    return InputError("{} cannot be read: {}.", path.string(),
                      std::generic_category().message(errno));
  };
  const std::unique_ptr<std::FILE, int (*)(std::FILE*)> file(std::fopen(path.c_str(), "rb"),
                                                             std::fclose);
  if (!file) throw failure();
  std::error_code unknown_size;
  const std::uintmax_t size = std::filesystem::file_size(path, unknown_size);
  std::string bytes(unknown_size ? 1 << 16 : size + 1, '\0');
  std::size_t filled = 0;
  while ((filled += std::fread(&bytes[filled], 1, bytes.size() - filled, file.get())) ==
         bytes.size()) {
    bytes.resize(2 * bytes.size());
  }
  if (std::ferror(file.get()) != 0) throw failure();
  bytes.resize(filled);
  return bytes;
}

std::string read_text_file(const std::filesystem::path& path) {
  return normalize_text(read_file(path));
}

std::optional<std::filesystem::path> find_entry(const std::filesystem::path& folder,
                                                std::string_view name) {
  std::error_code error;
  if (std::filesystem::exists(folder / name, error)) return folder / name;
  for (const auto& entry : std::filesystem::directory_iterator(folder, error)) {
    if (to_lower(entry.path().filename().string()) == to_lower(name)) return entry.path();
  }
  return std::nullopt;
}

std::filesystem::path real_path(const std::filesystem::path& path) {
  std::error_code error;
  const std::filesystem::path whole = std::filesystem::absolute(path, error);
  const std::filesystem::path real = std::filesystem::weakly_canonical(whole, error);
  return error ? whole : real;
}

std::string extension_of(const std::filesystem::path& path) {
  return to_lower(path.extension().string());
}

}  // namespace telemesh
