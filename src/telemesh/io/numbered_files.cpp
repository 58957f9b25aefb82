#include "telemesh/io/numbered_files.h"

#include <algorithm>
#include <limits>
#include <map>

#include "telemesh/core/input_error.h"
#include "telemesh/core/text.h"
#include "telemesh/io/files.h"

namespace telemesh {
namespace {

constexpr std::string_view kDigits = "0123456789";

struct ListedFile {
  int number;
  std::ptrdiff_t preference;
  int digits;
  std::string extension;

  auto operator<=>(const ListedFile&) const = default;
};

}  // namespace

std::optional<NamePattern> NamePattern::parse(const std::filesystem::path& path) {
  const std::string text = path.string();
  const std::size_t name = text.size() - path.filename().string().size();
  for (std::size_t at = text.find('%', name); at != std::string::npos;
       at = text.find('%', at + 1)) {
    const std::size_t end = text.find_first_not_of(kDigits, at + 1);
    const std::string width = text.substr(at + 1, end - at - 1);
    const bool is_width = width.empty() || (width[0] == '0' && width.size() <= 3);
    if (end == std::string::npos || text[end] != 'd' || !is_width) continue;
    return NamePattern{text.substr(0, at), static_cast<int>(parse_integer(width).value_or(0)),
                       text.substr(end + 1)};
  }
  return std::nullopt;
}

std::filesystem::path NamePattern::with(int number) const {
  return fmt::format("{}{:0{}}{}", prefix, number, std::max(digits, 1), suffix);
}

NumberedFiles::NumberedFiles(const std::filesystem::path& folder,
                             std::span<const std::string_view> extensions,
                             const std::optional<std::string>& stem) {
  std::map<std::string, std::vector<ListedFile>> by_stem;
  std::error_code error;
  for (const auto& entry : std::filesystem::directory_iterator(folder, error)) {
    const std::string name = entry.path().stem().string();
    const auto known = std::ranges::find(extensions, extension_of(entry.path()));
    const std::size_t first_digit = name.find_last_not_of(kDigits) + 1;
    if (name.starts_with('.') || known == extensions.end() || first_digit == name.size()) continue;
    const std::optional<std::int64_t> number = parse_integer(name.substr(first_digit));
    if (!number || *number >= std::numeric_limits<int>::max()) {
      throw InputError("{}: the frame number is too large. Number frames 0, 1, 2 and so on.",
                       entry.path().string());
    }
    by_stem[name.substr(0, first_digit)].push_back(
        {static_cast<int>(*number), known - extensions.begin(),
         static_cast<int>(name.size() - first_digit), entry.path().extension().string()});
  }
  if (error) throw InputError("{} cannot be read: {}.", folder.string(), error.message());

  const auto chosen =
      stem ? by_stem.find(*stem)
           : std::ranges::max_element(by_stem, {}, [](const auto& s) { return s.second.size(); });
  if (chosen == by_stem.end()) return;
  std::ranges::sort(chosen->second);
  for (const ListedFile& file : chosen->second) {
    if (!numbers_.empty() && numbers_.back() == file.number) continue;
    const NamePattern pattern{(folder / chosen->first).string(), file.digits, file.extension};
    const auto index = std::ranges::find(patterns_, pattern) - patterns_.begin();
    if (index == std::ssize(patterns_)) patterns_.push_back(pattern);
    numbers_.push_back(file.number);
    pattern_of_file_.push_back(static_cast<std::uint16_t>(index));
  }
}

bool NumberedFiles::contains(int number) const {
  return std::ranges::binary_search(numbers_, number);
}

std::filesystem::path NumberedFiles::path_of(int number) const {
  const auto nearest = std::min(std::ranges::lower_bound(numbers_, number) - numbers_.begin(),
                                std::ssize(numbers_) - 1);
  return patterns_[pattern_of_file_[nearest]].with(number);
}

}  // namespace telemesh
