#pragma once

#include <filesystem>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace telemesh {

/// A table as people and spreadsheets save it: commas, semicolons or tabs, quotes, title and empty
/// rows, any line ends, and a header in any letter case and order. Failures are InputErrors that
/// name the file and the line.
class CsvTable {
 public:
  /// The header is the first row that has all of `columns`.
  CsvTable(std::filesystem::path path, std::span<const std::string_view> columns);

  /// The `optional` columns count after the others, and the header need not have them.
  CsvTable(std::filesystem::path path, std::span<const std::string_view> columns,
           std::span<const std::string_view> optional);

  [[nodiscard]] bool has(std::size_t column) const { return places_[column].has_value(); }

  [[nodiscard]] std::size_t row_count() const { return rows_.size(); }

  /// `column` counts in the list given to the constructor.
  [[nodiscard]] const std::string& text(std::size_t row, std::size_t column) const;

  /// A decimal comma is read. "1,234" could be a thousand too, so it is refused unless semicolons
  /// or another number, such as "0,5", show that the table has decimal commas.
  [[nodiscard]] double number(std::size_t row, std::size_t column) const;

  /// "FILE, line N", to start a message with.
  [[nodiscard]] std::string where(std::size_t row) const;

 private:
  struct Row {
    std::size_t line = 0;
    std::vector<std::string> fields;
  };
  static std::vector<Row> parse(std::string_view text, char separator);

  std::filesystem::path path_;
  std::vector<std::string> names_;
  std::vector<std::optional<std::size_t>> places_;
  std::vector<Row> rows_;
  char separator_ = ',';
  bool has_decimal_commas_ = false;
};

/// Text as one CSV field. What a spreadsheet would run as a formula gets an apostrophe in front.
std::string csv_text(std::string_view text);

}  // namespace telemesh
