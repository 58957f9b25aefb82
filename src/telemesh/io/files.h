#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <string_view>

namespace telemesh {

/// Throws InputError if nothing has this name.
void require_existing(const std::filesystem::path& path);

/// All of a file. Throws InputError.
std::string read_file(const std::filesystem::path& path);

/// A text file as UTF-8 with "\n" line ends. Throws InputError.
std::string read_text_file(const std::filesystem::path& path);

/// The entry of `folder` with this name, in any letter case.
std::optional<std::filesystem::path> find_entry(const std::filesystem::path& folder,
                                                std::string_view name);

/// The one name of a file, whether or not it exists yet: absolute, and with links followed.
std::filesystem::path real_path(const std::filesystem::path& path);

/// The extension in lower case, with its dot.
std::string extension_of(const std::filesystem::path& path);

}  // namespace telemesh
