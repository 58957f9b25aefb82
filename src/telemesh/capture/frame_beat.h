#pragma once

#include <cstdint>
#include <vector>

namespace telemesh {

/// A live camera's rate and drops, from its last timestamps.
class FrameBeat {
 public:
  FrameBeat();

  /// Returns how many frames are missing before this one.
  std::uint64_t add(std::int64_t stamp_us, std::int64_t arrival_us);

  [[nodiscard]] std::int64_t period_us() const { return period_us_; }
  [[nodiscard]] double frames_per_second() const;

  /// False once the stamps have long stood still, or run a hundred times too slowly or too fast, as
  /// those in another unit do.
  [[nodiscard]] bool keeps_pace() const { return steps_out_of_pace_ < 20; }

 private:
  std::vector<std::int64_t> stamps_us_;
  std::int64_t last_arrival_us_ = 0;
  std::int64_t period_us_;
  int steps_out_of_pace_ = 0;
};

}  // namespace telemesh
