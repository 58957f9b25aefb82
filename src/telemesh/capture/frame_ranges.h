#pragma once

#include <optional>
#include <span>
#include <string_view>
#include <vector>

#include "telemesh/core/result.h"

namespace telemesh {

/// A choice of frames by number. The default is all of them.
class FrameRanges {
 public:
  /// "A:B[,C:D]", half-open. Either end may be left out, and "A" alone is one frame.
  static Result<FrameRanges> parse(std::string_view text);

  static FrameRanges between(int begin, int end);

  [[nodiscard]] bool is_all() const { return ranges_.empty(); }
  [[nodiscard]] bool is_one() const {
    return ranges_.size() == 1 && ranges_[0].end - 1 == ranges_[0].begin;
  }
  /// Whether it is one range that starts at 0.
  [[nodiscard]] bool is_beginning() const {
    return is_all() || (ranges_.size() == 1 && ranges_[0].begin == 0);
  }
  [[nodiscard]] bool contains(int number) const;

  /// The number after the last that is chosen. Nothing if the choice has no end.
  [[nodiscard]] std::optional<int> end() const;

  /// Those of `numbers`, which is in increasing order, that are chosen. If that is none, it throws
  /// an InputError about `source_name`.
  [[nodiscard]] std::vector<int> select(std::span<const int> numbers,
                                        std::string_view source_name) const;

 private:
  struct Range {
    int begin;
    int end;
  };
  std::vector<Range> ranges_;
};

/// At most `count` of `numbers`, evenly spread, with the first and the last among them.
std::vector<int> spread_sample(std::span<const int> numbers, std::size_t count);

}  // namespace telemesh
