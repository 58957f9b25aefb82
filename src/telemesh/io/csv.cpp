#include "telemesh/io/csv.h"

#include <fmt/format.h>

#include <algorithm>

#include "telemesh/core/input_error.h"
#include "telemesh/core/text.h"
#include "telemesh/io/files.h"

namespace telemesh {
namespace {

/// Where each of `columns` is in `header`.
std::vector<std::optional<std::size_t>> locate_columns(const std::vector<std::string>& header,
                                                       std::span<const std::string> columns) {
  const auto plain_name = [](const std::string& field) {
    std::string name = to_lower(field);
    std::ranges::replace(name, ' ', '_');
    return name;
  };
  std::vector<std::optional<std::size_t>> places;
  for (const std::string& column : columns) {
    const auto found = std::ranges::find(header, column, plain_name);
    places.emplace_back();
    if (found != header.end()) places.back() = static_cast<std::size_t>(found - header.begin());
  }
  return places;
}

enum class CommaRole : std::uint8_t { kNone, kDecimal, kEither };

/// None unless the field is a number with one comma.
CommaRole comma_role_in(std::string_view field) {
  const std::size_t comma = field.find(',');
  if (comma == std::string_view::npos) return CommaRole::kNone;
  std::string with_point(field);
  with_point[comma] = '.';
  if (!parse_number(with_point)) return CommaRole::kNone;
  const std::size_t first = field.find_first_not_of("+-");
  const std::string_view after = field.substr(comma + 1);
  const bool could_be_thousands = comma > first && comma - first <= 3 && field[first] != '0' &&
                                  after.size() == 3 &&
                                  after.find_first_not_of("0123456789") == std::string_view::npos;
  return could_be_thousands ? CommaRole::kEither : CommaRole::kDecimal;
}

}  // namespace

std::vector<CsvTable::Row> CsvTable::parse(std::string_view text, char separator) {
  std::vector<Row> rows;
  Row row{1, {""}};
  std::size_t line = 1;
  bool quoted = false;
  const auto end_row = [&] {
    for (std::string& field : row.fields) field = std::string(trim(field));
    const bool is_blank = std::ranges::all_of(row.fields, &std::string::empty);
    // A spreadsheet's errors, such as #REF!, are no comments.
    const std::string& first = row.fields[0];
    const bool is_comment =
        first.starts_with('#') &&
        (first.size() < 2 ||
         (std::isupper(static_cast<unsigned char>(first[1])) == 0 && first[1] != '#') ||
         first.find(' ') != std::string::npos);
    if (!is_blank && !is_comment) rows.push_back(row);
    row = {line, {""}};
  };
  for (std::size_t i = 0; i < text.size(); ++i) {
    const char c = text[i];
    if (c == '\n') ++line;
    if (quoted && text.substr(i, 2) == "\"\"") {
      row.fields.back() += text[i++];
    } else if (c == '"' && (quoted || trim(row.fields.back()).empty())) {
      quoted = !quoted;
    } else if (!quoted && c == separator) {
      row.fields.emplace_back();
    } else if (!quoted && c == '\n') {
      end_row();
    } else {
      row.fields.back() += c;
    }
  }
  end_row();
  return rows;
}

CsvTable::CsvTable(std::filesystem::path path, std::span<const std::string_view> columns)
    : CsvTable(std::move(path), columns, {}) {}

CsvTable::CsvTable(std::filesystem::path path, std::span<const std::string_view> columns,
                   std::span<const std::string_view> optional)
    : path_(std::move(path)), names_(columns.begin(), columns.end()) {
  names_.insert(names_.end(), optional.begin(), optional.end());
  const std::string text = read_text_file(path_);
  for (const char separator : {',', ';', '\t', '|'}) {
    const std::vector<Row> rows = parse(text, separator);
    const auto is_header = [&](const Row& row) {
      return std::ranges::all_of(
          locate_columns(row.fields, std::span(names_).first(columns.size())),
          [](const auto& place) { return place.has_value(); });
    };
    const auto header = std::ranges::find_if(rows, is_header);
    if (header == rows.end()) continue;
    separator_ = separator;
    places_ = locate_columns(header->fields, names_);
    for (auto row = header + 1; row != rows.end(); ++row) {
      if (is_header(*row)) {
        if (locate_columns(row->fields, names_) == places_) continue;
        throw InputError(
            "{} has header rows with different columns.\nKeep one header, or split the file.",
            path_.string());
      }
      rows_.push_back({row->line, {}});
      const auto surplus =
          std::span(row->fields).subspan(std::min(row->fields.size(), header->fields.size()));
      if (!std::ranges::all_of(surplus, &std::string::empty)) {
        throw InputError("{} has more fields than the header. Is there a '{}' inside a number?",
                         where(rows_.size() - 1), separator);
      }
      for (const std::optional<std::size_t>& place : places_) {
        rows_.back().fields.push_back(place && *place < row->fields.size() ? row->fields[*place]
                                                                           : "");
      }
    }
    const auto shows_decimal_comma = [](const Row& row) {
      return std::ranges::count(row.fields, CommaRole::kDecimal, comma_role_in) > 0;
    };
    has_decimal_commas_ = separator == ';' || std::ranges::any_of(rows_, shows_decimal_comma);
    return;
  }
  throw InputError("{} has no header row with the columns {}. Add one as its first line.",
                   path_.string(), fmt::join(columns, ","));
}

const std::string& CsvTable::text(std::size_t row, std::size_t column) const {
  return rows_[row].fields[column];
}

double CsvTable::number(std::size_t row, std::size_t column) const {
  const std::string& field = text(row, column);
  const CommaRole role = comma_role_in(field);
  if (role == CommaRole::kEither && !has_decimal_commas_ &&
      (separator_ == ',' || !field.ends_with(",000"))) {
    throw InputError(
        "{}: {} is \"{}\", whose comma could be a decimal one or mark thousands. Write it like "
        "1234.5, with a decimal point and no thousands separators.",
        where(row), names_[column], field);
  }
  const std::optional<double> value =
      role == CommaRole::kNone ? parse_number(field) : parse_number_with_comma(field);
  if (value) return *value;
  throw InputError(
      "{}: {} is \"{}\", which is not a plain number. Write it like 1234.5, with no thousands "
      "separators.",
      where(row), names_[column], field);
}

std::string CsvTable::where(std::size_t row) const {
  return fmt::format("{}, line {}", path_.string(), rows_[row].line);
}

std::string csv_text(std::string_view text) {
  std::string field;
  if (trim(text).find_first_of("=+-@") == 0 || text.find_first_of("\t\r") == 0) field += '\'';
  for (const char c : text) field.append(c == '"' ? 2 : 1, c);
  const bool needs_quotes = text.find_first_of(",;\t\"\r\n") != std::string_view::npos;
  return needs_quotes ? '"' + field + '"' : field;
}

}  // namespace telemesh
