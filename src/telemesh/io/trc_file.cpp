#include "telemesh/io/trc_file.h"

#include <algorithm>
#include <cmath>
#include <map>

#include "telemesh/core/input_error.h"
#include "telemesh/core/text.h"
#include "telemesh/io/files.h"

namespace telemesh {
namespace {

/// Tabs separate fields, which may be empty. A line that lost its tabs is cut at its spaces.
std::vector<std::string_view> trc_fields(std::string_view line) {
  const bool has_tabs = line.find('\t') != std::string_view::npos;
  std::vector<std::string_view> fields = split(line, has_tabs ? '\t' : ' ');
  for (std::string_view& field : fields) {
    field = trim(field);
    if (field.size() > 1 && field.starts_with('"') && field.ends_with('"'))
      field = field.substr(1, field.size() - 2);
  }
  if (!has_tabs) std::erase(fields, "");
  while (!fields.empty() && fields.back().empty()) fields.pop_back();
  return fields;
}

/// A spreadsheet may have saved it with commas or semicolons, which the line of DataRate shows.
std::string trc_with_tabs(std::string text) {
  const std::size_t at = text.find_first_of("\t ,;\n", to_lower(text).find("datarate"));
  if (at == std::string::npos || (text[at] != ',' && text[at] != ';')) return text;
  const char separator = text[at];
  bool is_quoted = false;
  for (char& c : text) {
    is_quoted = c != '\n' && is_quoted != (c == '"');
    if (c == separator && !is_quoted) c = '\t';
  }
  return text;
}

class TrcLines {
 public:
  explicit TrcLines(const std::filesystem::path& path)
      : name_(path.string()),
        text_(trc_with_tabs(read_text_file(path))),
        lines_(split(text_, '\n')) {}

  /// The fields of the next line that has any. None at the end.
  std::vector<std::string_view> next() {
    std::vector<std::string_view> fields;
    while (fields.empty() && at_ < lines_.size()) fields = trc_fields(lines_[at_++]);
    return fields;
  }

  std::vector<std::string_view> skip_to(std::string_view first_field) {
    for (auto fields = next(); !fields.empty(); fields = next()) {
      if (to_lower(fields[0]) == to_lower(first_field)) return fields;
    }
    throw InputError("{} has no line that starts with {}. Is it a TRC file?", name_, first_field);
  }

  [[noreturn]] void fail(std::string_view problem) const {
    throw InputError("{}, line {}: {}", name_, at_, problem);
  }

  /// Nothing for a blank or NaN.
  [[nodiscard]] std::optional<double> number(std::string_view field) const {
    if (field.empty() || to_lower(field).ends_with("nan")) return std::nullopt;
    const std::optional<double> value = parse_number_with_comma(field);
    if (!value || std::abs(*value) > 2e9) fail(fmt::format("\"{:.30}\" is not a number.", field));
    return value;
  }

 private:
  std::string name_;
  std::string text_;
  std::vector<std::string_view> lines_;
  std::size_t at_ = 0;
};

double read_trc_unit_m(TrcLines& lines) {
  const std::vector<std::string_view> keys = lines.skip_to("DataRate");
  const std::vector<std::string_view> values = lines.next();
  const auto column =
      static_cast<std::size_t>(std::ranges::find(keys, "units", to_lower) - keys.begin());
  const std::string unit = column < values.size() ? to_lower(values[column]) : "";
  if (unit == "mm" || unit.starts_with("millimet")) return 0.001;
  if (unit == "cm" || unit.starts_with("centimet")) return 0.01;
  if (unit == "m" || unit.starts_with("met")) return 1;
  lines.fail(fmt::format("the Units are \"{:.30}\". Give m, cm or mm.", unit));
}

}  // namespace

std::vector<SkeletonRow> read_trc(const std::filesystem::path& path) {
  TrcLines lines(path);
  const double unit_m = read_trc_unit_m(lines);
  std::vector<std::string_view> names = lines.skip_to("Frame#");
  std::erase(names, "");
  if (names.size() < 3) lines.fail("no markers are named after Frame# and Time.");
  names.erase(names.begin(), names.begin() + 2);
  std::vector<std::string_view> fields = lines.next();
  if (std::ranges::count(fields, "x1", to_lower) > 0) fields = lines.next();

  std::vector<SkeletonRow> rows;
  std::optional<double> base;
  for (; !fields.empty(); fields = lines.next()) {
    if (fields.size() > 2 + 3 * names.size() || fields.size() % 3 != 2) {
      lines.fail(fmt::format("it has {}, for a frame, a time and {} of three. Was it cut off?",
                             count_of(fields.size(), "field"), count_of(names.size(), "marker")));
    }
    const std::optional<double> frame = lines.number(fields[0]);
    const std::optional<double> time_s = lines.number(fields[1]);
    if (!frame || !time_s) lines.fail("the frame or its time is missing.");
    // Most programs count from 1, and some from 0.
    if (!base) base = std::clamp(*frame, 0.0, 1.0);
    if (*frame < *base) lines.fail("the frame's number is below the first.");
    for (std::size_t at = 2; at < fields.size(); at += 3) {
      const auto x = lines.number(fields[at]);
      const auto y = lines.number(fields[at + 1]);
      const auto z = lines.number(fields[at + 2]);
      if (!x || !y || !z) continue;
      rows.push_back({.frame = static_cast<int>(*frame - *base),
                      .joint = std::string(names[at / 3]),
                      .position = (unit_m * Eigen::Vector3d(*x, *y, *z)).cast<float>(),
                      .timestamp_us = std::llround(*time_s * 1e6)});
    }
  }
  return rows;
}

std::string format_trc(std::span<const SkeletonRow> rows, std::string_view name,
                       double frames_per_second, std::int64_t start_us) {
  std::vector<std::string_view> markers;
  std::map<int, std::vector<const SkeletonRow*>> frames;
  for (const SkeletonRow& row : rows) {
    if (std::ranges::count(markers, row.joint) == 0) markers.emplace_back(row.joint);
    frames[row.frame].push_back(&row);
  }
  std::string text = fmt::format(
      "PathFileType\t4\t(X/Y/Z)\t{0}\n"
      "DataRate\tCameraRate\tNumFrames\tNumMarkers\tUnits\tOrigDataRate\tOrigDataStartFrame\t"
      "OrigNumFrames\n{1:.5g}\t{1:.5g}\t{2}\t{3}\tm\t{1:.5g}\t{4}\t{2}\n"
      "Frame#\tTime\t{5}\t\t\n\t",
      name, frames_per_second, frames.size(), markers.size(), std::int64_t{rows[0].frame} + 1,
      fmt::join(markers, "\t\t\t"));
  for (std::size_t m = 1; m <= markers.size(); ++m) text += fmt::format("\tX{0}\tY{0}\tZ{0}", m);
  text += "\n\n";
  for (const auto& [frame, own] : frames) {
    text += fmt::format("{}\t{:.6f}", std::int64_t{frame} + 1,
                        static_cast<double>(own[0]->timestamp_us - start_us) / 1e6);
    for (const std::string_view marker : markers) {
      const auto row = std::ranges::find(own, marker, &SkeletonRow::joint);
      text += row == own.end() ? "\tNaN\tNaN\tNaN"
                               : fmt::format("\t{:.5f}", fmt::join((*row)->position, "\t"));
    }
    text += '\n';
  }
  return text;
}

}  // namespace telemesh
