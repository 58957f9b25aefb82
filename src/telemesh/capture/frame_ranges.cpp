#include "telemesh/capture/frame_ranges.h"

#include <algorithm>
#include <limits>

#include "telemesh/core/input_error.h"
#include "telemesh/core/text.h"

namespace telemesh {

Result<FrameRanges> FrameRanges::parse(std::string_view text) {
  constexpr std::int64_t kLast = std::numeric_limits<int>::max();
  FrameRanges result;
  for (const std::string_view piece : split(text, ',')) {
    const std::vector<std::string_view> ends = split(piece, ':');
    const auto end_or = [&](std::size_t i, std::int64_t open) {
      return ends.size() == 2 && trim(ends[i]).empty() ? open : parse_integer(ends[i]).value_or(-1);
    };
    const std::int64_t begin = std::min(end_or(0, 0), kLast);
    const std::int64_t end = ends.size() == 1 ? begin + 1 : end_or(1, kLast);
    if (ends.size() > 2 || begin < 0 || end <= begin || end > kLast) {
      return Error{fmt::format(
          "\"{}\" is not a range of frames. Write A:B for the frames from A up to, but not "
          "including, B",
          piece)};
    }
    result.ranges_.push_back({static_cast<int>(begin), static_cast<int>(end)});
  }
  return result;
}

FrameRanges FrameRanges::between(int begin, int end) {
  FrameRanges result;
  result.ranges_.push_back({begin, end});
  return result;
}

std::optional<int> FrameRanges::end() const {
  if (is_all()) return std::nullopt;
  const int end = std::ranges::max(ranges_, {}, &Range::end).end;
  return end == std::numeric_limits<int>::max() ? std::nullopt : std::optional(end);
}

bool FrameRanges::contains(int number) const {
  return is_all() || std::ranges::any_of(ranges_, [&](const Range& range) {
           return number >= range.begin && number < range.end;
         });
}

std::vector<int> FrameRanges::select(std::span<const int> numbers,
                                     std::string_view source_name) const {
  if (numbers.empty()) throw InputError("{} has no frames.", source_name);
  std::vector<int> chosen;
  std::ranges::copy_if(numbers, std::back_inserter(chosen), [&](int n) { return contains(n); });
  if (chosen.empty()) {
    throw InputError("{} has none of the frames asked for. Its frames are within {}:{}.",
                     source_name, numbers.front(), numbers.back() + 1);
  }
  return chosen;
}

std::vector<int> spread_sample(std::span<const int> numbers, std::size_t count) {
  count = std::min(count, numbers.size());
  std::vector<int> sample(count);
  for (std::size_t i = 0; i < count; ++i) {
    sample[i] = numbers[i * (numbers.size() - 1) / std::max<std::size_t>(count - 1, 1)];
  }
  return sample;
}

}  // namespace telemesh
