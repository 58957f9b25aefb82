#pragma once

#include <charconv>
#include <cstdint>
#include <filesystem>
#include <optional>
#include <string_view>

#include "telemesh/core/function_ref.h"

namespace telemesh {

/// The number that is all of `word`, as programs print them: with a plus sign, a decimal comma, or
/// Windows' "1.#INF". It need not be finite.
std::optional<double> parse_printed_number(std::string_view word);

/// A file's name without the double quotes around it, if it has them.
inline std::string_view without_quotes(std::string_view name) {
  return name.size() > 1 && name.starts_with('"') && name.ends_with('"')
             ? name.substr(1, name.size() - 2)
             : name;
}

/// Takes the words of a text, which spaces, tabs and line ends separate.
class WordScanner {
 public:
  explicit WordScanner(std::string_view text) : rest_(text) {}

  /// Empty at the end.
  std::string_view next() {
    std::size_t first = 0;
    while (first < rest_.size() && is_space(rest_[first])) ++first;
    std::size_t last = first;
    while (last < rest_.size() && !is_space(rest_[last])) ++last;
    const std::string_view word = rest_.substr(first, last - first);
    rest_.remove_prefix(last);
    return word;
  }

  [[nodiscard]] std::string_view rest() const { return rest_; }

 private:
  static bool is_space(char c) { return static_cast<unsigned char>(c) <= ' '; }

  std::string_view rest_;
};

/// Gives each line of a text file with its number, from 1. Unless it is UTF-16, the file is never
/// all in memory. Throws InputError.
void for_each_text_line(const std::filesystem::path& path,
                        FunctionRef<void(std::string_view, std::size_t)> take);

}  // namespace telemesh
