#include "telemesh/capture/frame_beat.h"

#include <utility>

#include "telemesh/capture/grouping.h"
#include "telemesh/io/footage.h"

namespace telemesh {

FrameBeat::FrameBeat() : period_us_(frame_period_us({})) {}

std::uint64_t FrameBeat::add(std::int64_t stamp_us, std::int64_t arrival_us) {
  constexpr std::size_t kKept = 31;
  constexpr double kLongestGapUs = 60e6;
  constexpr double kShortestGapUs = 1000;
  const bool is_first = stamps_us_.empty();
  const double gap_us =
      is_first ? 0 : static_cast<double>(stamp_us) - static_cast<double>(stamps_us_.back());
  const auto waited_us =
      static_cast<double>(arrival_us - std::exchange(last_arrival_us_, arrival_us));
  const bool is_out_of_pace = (gap_us < kShortestGapUs && 100 * gap_us < waited_us) ||
                              (gap_us > 1e6 && gap_us > 100 * waited_us);
  steps_out_of_pace_ = is_out_of_pace && !is_first ? steps_out_of_pace_ + 1 : 0;

  // A burst, as a camera starts, says nothing of its rate.
  if (gap_us < kShortestGapUs || gap_us > kLongestGapUs) stamps_us_.clear();
  if (stamps_us_.size() == kKept) stamps_us_.erase(stamps_us_.begin());
  stamps_us_.push_back(stamp_us);
  if (stamps_us_.size() > 1) period_us_ = frame_period_us(stamps_us_);
  return stamps_us_.size() < kKept / 2 ? 0 : frames_missing_in(std::llround(gap_us), period_us_);
}

double FrameBeat::frames_per_second() const {
  if (stamps_us_.size() < 2) return 0;
  return 1e6 * static_cast<double>(stamps_us_.size() - 1) /
         static_cast<double>(stamps_us_.back() - stamps_us_.front());
}

}  // namespace telemesh
