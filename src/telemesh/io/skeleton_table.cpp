#include "telemesh/io/skeleton_table.h"

#include <array>
#include <cmath>

#include "telemesh/core/input_error.h"
#include "telemesh/core/text.h"
#include "telemesh/io/csv.h"
#include "telemesh/io/timestamps.h"

namespace telemesh {
namespace {

/// The column is the table's second. Nothing if the file does not have it.
std::optional<CsvTable> optional_skeleton_column(const std::filesystem::path& path,
                                                 std::string_view name) {
  try {
    return CsvTable(path, std::array<std::string_view, 2>{"joint", name});
  } catch (const InputError&) {
    return std::nullopt;
  }
}

int count_in_table(const CsvTable& table, std::size_t row, std::size_t column) {
  const double value = table.number(row, column);
  if (value >= 0 && value <= 2e9 && value == std::floor(value)) return static_cast<int>(value);
  throw InputError("{}: frames and people are numbered 0, 1, 2 and so on, not {}.",
                   table.where(row), value);
}

}  // namespace

bool is_skeleton_table(const std::filesystem::path& path) {
  return optional_skeleton_column(path, "frame").has_value();
}

std::vector<SkeletonRow> read_skeleton_table(const std::filesystem::path& path) {
  constexpr std::array<std::string_view, 5> kColumns = {"frame", "joint", "x", "y", "z"};
  const CsvTable table(path, kColumns);
  const std::optional<CsvTable> people = optional_skeleton_column(path, "person");
  const std::optional<CsvTable> times = optional_skeleton_column(path, "timestamp_us");
  const std::optional<CsvTable> confidences = optional_skeleton_column(path, "confidence");
  for (const std::optional<CsvTable>* column : {&people, &times, &confidences}) {
    if (*column && (*column)->row_count() != table.row_count()) {
      throw InputError(
          "{} has header rows with different columns.\nKeep one header, or split the file.",
          path.string());
    }
  }
  std::vector<SkeletonRow> rows;
  for (std::size_t r = 0; r < table.row_count(); ++r) {
    const auto is_blank = [&](std::size_t column) {
      const std::string text = to_lower(table.text(r, column));
      return text.empty() || text == "nan" || text == "na" || text == "n/a" || text == "#n/a";
    };
    if (is_blank(2) && is_blank(3) && is_blank(4)) continue;
    SkeletonRow& row = rows.emplace_back();
    row.frame = count_in_table(table, r, 0);
    row.joint = to_lower(table.text(r, 1));
    row.position =
        Eigen::Vector3d(table.number(r, 2), table.number(r, 3), table.number(r, 4)).cast<float>();
    row.timestamp_us = times ? std::llround(times->number(r, 1)) : default_timestamp_us(row.frame);
    if (people) row.person = count_in_table(*people, r, 1);
    if (confidences) row.confidence = static_cast<float>(confidences->number(r, 1));
  }
  return rows;
}

std::string format_skeleton_table(std::span<const SkeletonRow> rows) {
  std::string text = "frame,joint,x,y,z,person,timestamp_us,confidence\n";
  for (const SkeletonRow& row : rows) {
    text += fmt::format("{},{},{:.5f},{:.5f},{:.5f},{},{},{:.3g}\n", row.frame, csv_text(row.joint),
                        row.position.x(), row.position.y(), row.position.z(), row.person,
                        row.timestamp_us, row.confidence);
  }
  return text;
}

}  // namespace telemesh
