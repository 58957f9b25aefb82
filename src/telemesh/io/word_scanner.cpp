#include "telemesh/io/word_scanner.h"

#include <algorithm>
#include <cstdlib>
#include <limits>
#include <string>

#include "telemesh/core/text.h"
#include "telemesh/io/files.h"
#include "telemesh/io/input_file.h"

namespace telemesh {

std::optional<double> parse_printed_number(std::string_view word) {
  if (word.starts_with('+')) word.remove_prefix(1);
  double value = 0;
  const char* const last = word.data() + word.size();
  const auto [end, error] = std::from_chars(word.data(), last, value);
  if (error == std::errc::invalid_argument) return std::nullopt;
  if (error == std::errc::result_out_of_range) {
    const std::size_t exponent = word.find_first_of("eE");
    const bool is_tiny = exponent != std::string_view::npos && word[exponent + 1] == '-';
    return is_tiny ? 0 : std::numeric_limits<double>::infinity();
  }
  if (end == last) return value;
  if (*end == '#') return std::numeric_limits<double>::quiet_NaN();
  if (*end != ',' || word.find('.') != std::string_view::npos) return std::nullopt;
  std::string pointed(word);
  pointed[static_cast<std::size_t>(end - word.data())] = '.';
  return parse_printed_number(pointed);
}

void for_each_text_line(const std::filesystem::path& path,
                        FunctionRef<void(std::string_view, std::size_t)> take) {
  constexpr std::size_t kPieceBytes = 1 << 22;
  const InputFile file(path);
  std::uint64_t offset = std::min<std::uint64_t>(kPieceBytes, file.size());
  std::string text = file.read(0, offset);
  if (text.starts_with("\xFF\xFE") || text.starts_with("\xFE\xFF")) {
    text = read_text_file(path);
    offset = file.size();
  }
  while (text.starts_with("\xEF\xBB\xBF")) text.erase(0, 3);
  const char line_end =
      text.find('\n') == std::string::npos && text.find('\r') != std::string::npos ? '\r' : '\n';
  std::size_t number = 0;
  std::size_t searched = 0;
  while (true) {
    std::size_t start = 0;
    for (std::size_t end = text.find(line_end, searched); end != std::string::npos;
         end = text.find(line_end, start)) {
      take(trim(std::string_view(text).substr(start, end - start)), ++number);
      start = end + 1;
    }
    text.erase(0, start);
    if (offset >= file.size()) break;
    searched = text.size();
    text += file.read(offset, kPieceBytes);
    offset += kPieceBytes;
  }
  take(trim(text), ++number);
}

}  // namespace telemesh
