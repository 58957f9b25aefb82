#include "telemesh/io/timestamps.h"

#include <algorithm>
#include <array>
#include <cmath>

#include "telemesh/core/input_error.h"
#include "telemesh/io/csv.h"

namespace telemesh {

std::vector<FrameTime> read_timestamps(const std::filesystem::path& path) {
  constexpr std::array<std::string_view, 2> kColumns = {"frame", "timestamp_us"};
  const CsvTable table(path, kColumns);
  std::vector<FrameTime> times;
  for (std::size_t row = 0; row < table.row_count(); ++row) {
    const double frame = table.number(row, 0);
    const double timestamp_us = table.number(row, 1);
    if (frame < 0 || frame > 2e9 || frame != std::floor(frame) || std::abs(timestamp_us) > 9e15) {
      throw InputError("{}: expected a whole frame number and a time in microseconds.",
                       table.where(row));
    }
    // Among several rows, such a time is too near to the next.
    const std::string& text = table.text(row, 1);
    if (table.row_count() == 1 && timestamp_us != std::floor(timestamp_us) && timestamp_us >= 1 &&
        timestamp_us < 1000 && text.size() - text.find_first_of(".,") == 4) {
      throw InputError(
          "{}: \"{}\" could be a fraction or thousands. Write whole microseconds, with no "
          "separators.",
          table.where(row), text);
    }
    times.push_back({static_cast<int>(frame), std::llround(timestamp_us)});
  }
  std::ranges::stable_sort(times, {}, &FrameTime::frame);
  times.erase(std::unique(times.begin(), times.end()), times.end());
  for (std::size_t i = 1; i < times.size(); ++i) {
    const FrameTime& a = times[i - 1];
    const FrameTime& b = times[i];
    // No camera takes 2000 frames a second: such a column is in another unit, or was rounded.
    if (a.frame == b.frame || b.timestamp_us - a.timestamp_us < 500) {
      throw InputError(
          "{} has frame {} at {} and frame {} at {}. Each frame needs one time, in microseconds, "
          "later than the one before. Is the column in another unit, or did a spreadsheet round "
          "it?",
          path.string(), a.frame, a.timestamp_us, b.frame, b.timestamp_us);
    }
  }
  return times;
}

std::string format_timestamps(std::span<const FrameTime> times) {
  std::string text = "frame,timestamp_us\n";
  for (const FrameTime& time : times) text += fmt::format("{},{}\n", time.frame, time.timestamp_us);
  return text;
}

}  // namespace telemesh
