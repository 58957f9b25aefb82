#include "telemesh/io/skeleton_table.h"

#include <array>
#include <cmath>

#include "telemesh/core/input_error.h"
#include "telemesh/core/text.h"
#include "telemesh/io/csv.h"
#include "telemesh/io/timestamps.h"

namespace telemesh {
namespace {

int count_in_table(const CsvTable& table, std::size_t row, std::size_t column) {
  const double value = table.number(row, column);
  if (value >= 0 && value <= 2e9 && value == std::floor(value)) return static_cast<int>(value);
  throw InputError("{}: frames and people are numbered 0, 1, 2 and so on, not {}.",
                   table.where(row), value);
}

}  // namespace

bool is_skeleton_table(const std::filesystem::path& path) {
  try {
    const CsvTable table(path, std::array<std::string_view, 2>{"joint", "frame"});
    return true;
  } catch (const InputError&) {
    return false;
  }
}

std::vector<SkeletonRow> read_skeleton_table(const std::filesystem::path& path) {
  constexpr std::array<std::string_view, 5> kColumns = {"frame", "joint", "x", "y", "z"};
  constexpr std::array<std::string_view, 3> kOptional = {"person", "timestamp_us", "confidence"};
  const CsvTable table(path, kColumns, kOptional);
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
    row.timestamp_us =
        table.has(6) ? std::llround(table.number(r, 6)) : default_timestamp_us(row.frame);
    if (table.has(5)) row.person = count_in_table(table, r, 5);
    if (table.has(7)) row.confidence = static_cast<float>(table.number(r, 7));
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
