#pragma once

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
  [[nodiscard]] bool contains(int number) const;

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
