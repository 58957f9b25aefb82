#pragma once

#include <cstdint>
#include <deque>
#include <optional>

#include "telemesh/capture/clock_map.h"

namespace telemesh {

/// Follows another clock by its stamps, each of which arrives after some delay. The least delayed
/// of each second lie on a line, which gives offset and drift; queues and lost packets only make
/// stamps later, so they do not move it. When the other clock jumps, it starts again.
class ClockFollower {
 public:
  void add(std::int64_t stamp_us, std::int64_t arrival_us);

  /// To when a stamp would arrive with the least delay. It has no drift for the first ten seconds.
  [[nodiscard]] const ClockMap& arrival_from_stamp() const { return map_; }

  /// Since it last started.
  [[nodiscard]] std::size_t count() const { return count_; }

 private:
  [[nodiscard]] bool has_jumped(std::int64_t stamp_us, std::int64_t arrival_us);

  /// The best of each second.
  std::deque<ClockSample> best_;
  std::int64_t second_began_us_ = 0;
  std::int64_t last_stamp_us_ = 0;
  std::optional<std::int64_t> late_since_us_;
  std::size_t count_ = 0;
  ClockMap map_;
};

/// The master's clock as a node sees it, from questions that the master answers with its time.
/// Frames fill the link towards the master, so only the way back is timed, and half the quickest
/// round trip is taken off.
class MasterClock {
 public:
  void add(std::int64_t asked_us, std::int64_t master_us, std::int64_t answered_us);

  [[nodiscard]] bool is_known() const { return answers_.count() >= 5; }
  [[nodiscard]] ClockMap master_from_node() const;

  /// The most that it is off, if one way takes all of the round trip.
  [[nodiscard]] std::int64_t doubt_us() const { return quickest_us_.value_or(0) / 2; }

 private:
  ClockFollower answers_;
  std::optional<std::int64_t> quickest_us_;
};

}  // namespace telemesh
