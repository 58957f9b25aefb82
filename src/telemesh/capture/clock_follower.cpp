#include "telemesh/capture/clock_follower.h"

#include <algorithm>
#include <vector>

namespace telemesh {
namespace {

constexpr std::int64_t kSecondUs = 1'000'000;
constexpr std::size_t kSecondsForDrift = 10;
constexpr std::size_t kSecondsKept = 120;

}  // namespace

bool ClockFollower::has_jumped(std::int64_t stamp_us, std::int64_t arrival_us) {
  constexpr std::int64_t kEarliestUs = -20'000;
  constexpr std::int64_t kLatestUs = 250'000;
  const std::int64_t late_us = arrival_us - map_(stamp_us);
  if (stamp_us < last_stamp_us_ || (late_us < kEarliestUs && best_.size() > 1)) return true;
  if (late_us < kLatestUs) {
    late_since_us_.reset();
    return false;
  }
  // A stalled link ends in a burst whose last stamps are on time. A jump does not.
  if (!late_since_us_) late_since_us_ = arrival_us;
  return arrival_us - *late_since_us_ > 5 * kSecondUs;
}

void ClockFollower::add(std::int64_t stamp_us, std::int64_t arrival_us) {
  if (count_ > 0 && has_jumped(stamp_us, arrival_us)) *this = {};
  last_stamp_us_ = stamp_us;
  ++count_;
  const ClockSample sample{stamp_us, static_cast<double>(arrival_us - stamp_us)};
  if (best_.empty() || stamp_us - second_began_us_ >= kSecondUs) {
    best_.push_back(sample);
    second_began_us_ = stamp_us;
    if (best_.size() > kSecondsKept) best_.pop_front();
  } else if (sample.offset_us < best_.back().offset_us) {
    best_.back() = sample;
  }
  if (best_.size() <= kSecondsForDrift) {
    map_ = {stamp_us, std::llround(std::ranges::min(best_, {}, &ClockSample::offset_us).offset_us)};
  } else if (second_began_us_ == stamp_us) {
    map_ = fit_clock(std::vector(best_.begin(), best_.end() - 1), stamp_us);
  }
}

void MasterClock::add(std::int64_t asked_us, std::int64_t master_us, std::int64_t answered_us) {
  if (answered_us < asked_us) return;
  answers_.add(master_us, answered_us);
  quickest_us_ = std::min(quickest_us_.value_or(answered_us - asked_us), answered_us - asked_us);
}

ClockMap MasterClock::master_from_node() const {
  ClockMap node_from_master = answers_.arrival_from_stamp();
  node_from_master.offset_us -= doubt_us();
  return node_from_master.inverse();
}

}  // namespace telemesh
