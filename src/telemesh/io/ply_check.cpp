#include "telemesh/io/ply_check.h"

#include <algorithm>
#include <sstream>

#include "telemesh/core/input_error.h"
#include "telemesh/core/text.h"
#include "telemesh/io/files.h"

namespace telemesh {
namespace {

struct PlyProperty {
  /// 0 unless it is a list.
  std::size_t count_bytes = 0;
  std::size_t value_bytes = 0;
};

struct PlyElement {
  std::size_t count = 0;
  std::vector<PlyProperty> properties;
};

std::size_t ply_type_bytes(std::string_view type) {
  if (type.ends_with("char") || type.ends_with("8")) return 1;
  if (type.ends_with("short") || type.ends_with("16")) return 2;
  return type == "double" || type.ends_with("64") ? 8 : 4;
}

bool holds_binary(std::string_view data, const std::vector<PlyElement>& elements, bool big_endian) {
  for (const PlyElement& element : elements) {
    if (element.count > data.size()) return false;
    for (std::size_t item = 0; item < element.count; ++item) {
      for (const PlyProperty& property : element.properties) {
        if (data.size() < property.count_bytes) return false;
        std::size_t count = property.count_bytes == 0 ? 1 : 0;
        for (std::size_t i = 0; i < property.count_bytes; ++i) {
          const char byte = data[big_endian ? i : property.count_bytes - 1 - i];
          count = (count << 8) | static_cast<unsigned char>(byte);
        }
        data.remove_prefix(property.count_bytes);
        if (data.size() / property.value_bytes < count) return false;
        data.remove_prefix(count * property.value_bytes);
      }
    }
  }
  return true;
}

bool holds_text(std::string_view data, const std::vector<PlyElement>& elements) {
  auto lines = static_cast<std::size_t>(std::ranges::count(trim(data), '\n')) + 1;
  for (const PlyElement& element : elements) {
    if (element.count > lines) return false;
    lines -= element.count;
  }
  return true;
}

}  // namespace

void check_ply_is_whole(const std::filesystem::path& path) {
  const std::string bytes = read_file(path);
  const std::size_t header_end = bytes.find('\n', bytes.find("end_header"));
  if (header_end != std::string::npos) {
    std::string format;
    std::vector<PlyElement> elements;
    for (const std::string_view line : split(std::string_view(bytes).substr(0, header_end), '\n')) {
      std::istringstream words{std::string(line)};
      std::array<std::string, 4> word;
      words >> word[0] >> word[1] >> word[2] >> word[3];
      if (word[0] == "format") format = word[1];
      if (word[0] == "element") {
        elements.push_back({static_cast<std::size_t>(parse_integer(word[2]).value_or(-1)), {}});
      }
      if (word[0] == "property" && !elements.empty()) {
        elements.back().properties.push_back(
            word[1] == "list" ? PlyProperty{ply_type_bytes(word[2]), ply_type_bytes(word[3])}
                              : PlyProperty{0, ply_type_bytes(word[1])});
      }
    }
    const std::string_view data = std::string_view(bytes).substr(header_end + 1);
    if (format == "ascii" ? holds_text(data, elements)
                          : holds_binary(data, elements, format == "binary_big_endian")) {
      return;
    }
  }
  throw InputError("{} is cut off or damaged: it holds less than a PLY header declares.",
                   path.string());
}

}  // namespace telemesh
