#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace telemesh {

/// Lowers ASCII letters, and leaves every other byte alone.
std::string to_lower(std::string_view text);

/// Removes spaces, tabs and line ends from both ends.
std::string_view trim(std::string_view text);

/// The pieces between separators, empty ones included.
std::vector<std::string_view> split(std::string_view text, char separator);

/// A text file's bytes as UTF-8 with "\n" line ends and no byte-order mark. Reads UTF-8 and, by
/// its byte-order mark, UTF-16.
std::string normalize_text(std::string_view bytes);

/// The finite number that is all of `text`, whatever the locale.
std::optional<double> parse_number(std::string_view text);
/// As parse_number(), where a comma may stand for the decimal point.
std::optional<double> parse_number_with_comma(std::string_view text);
std::optional<std::int64_t> parse_integer(std::string_view text);

/// "1 frame", "2 frames".
std::string count_of(std::size_t count, std::string_view noun);

}  // namespace telemesh
