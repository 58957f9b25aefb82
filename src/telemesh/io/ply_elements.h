#pragma once

#include <cstdint>
#include <filesystem>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "telemesh/io/word_scanner.h"

namespace telemesh {

enum class PlyType : std::uint8_t {
  kInt8,
  kUint8,
  kInt16,
  kUint16,
  kInt32,
  kUint32,
  kFloat,
  kInt64,
  kUint64,
  kDouble
};

struct PlyProperty {
  /// In lower case.
  std::string name;
  PlyType type = PlyType::kFloat;
  /// Only a list has one.
  std::optional<PlyType> count_type;
};

struct PlyElement {
  std::string name;
  std::size_t count = 0;
  std::vector<PlyProperty> properties;
};

/// The values of one item, with each list in a row.
struct PlyItem {
  std::vector<double> values;
  /// Where each property's values start, and where the last one's end.
  std::vector<std::size_t> starts;

  [[nodiscard]] std::span<const double> operator[](std::size_t property) const {
    return std::span(values).subspan(starts[property], starts[property + 1] - starts[property]);
  }
};

/// Reads a PLY file's items in turn, as text or in either byte order. No element's count is larger
/// than the file could hold. Failures are InputErrors.
class PlyScanner {
 public:
  explicit PlyScanner(const std::filesystem::path& path);
  PlyScanner(const PlyScanner&) = delete;
  PlyScanner& operator=(const PlyScanner&) = delete;

  [[nodiscard]] const std::vector<PlyElement>& elements() const { return elements_; }
  [[nodiscard]] const std::vector<std::string>& comments() const { return comments_; }

  /// The next item, which must be of `element`. It lasts until the next call.
  const PlyItem& next(const PlyElement& element);

  [[noreturn]] void fail(std::string_view what) const;

 private:
  void read_header();
  void take_property(WordScanner& words);
  void check_counts() const;
  double next_value(PlyType type);

  std::filesystem::path path_;
  std::string bytes_;
  std::string_view rest_;
  bool is_text_ = false;
  bool is_big_endian_ = false;
  std::vector<PlyElement> elements_;
  std::vector<std::string> comments_;
  PlyItem item_;
};

}  // namespace telemesh
