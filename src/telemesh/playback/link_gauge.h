#pragma once

#include <cstdint>
#include <deque>
#include <optional>
#include <vector>

namespace telemesh {

/// Measures one connection by questions whose answers wait behind all else that it carries. That
/// needs no common clock, and holds through proxies.
class LinkGauge {
 public:
  /// The number of a question that goes now.
  std::uint32_t ask(std::int64_t now_us);
  /// Whether the last question is this old, and not too many are open.
  [[nodiscard]] bool is_due(std::int64_t now_us, std::int64_t interval_us) const;

  /// It answers all earlier ones too. `waited_us` is any delay that the answer was spared.
  void answer(std::uint32_t number, std::int64_t now_us, std::int64_t waited_us = 0);

  /// These bytes have crossed.
  void count(std::size_t bytes, std::int64_t now_us);

  /// Call it 40 times a second. A longer gap means that this side was frozen, which is not held
  /// against the link.
  void note_time(std::int64_t now_us);

  /// The shortest round trip of late.
  [[nodiscard]] std::int64_t round_trip_us() const;
  /// How much later than that a message comes now.
  [[nodiscard]] std::int64_t delay_us(std::int64_t now_us) const;
  /// The least of the last few delays. A lost packet does not raise it, and a queue does.
  [[nodiscard]] std::int64_t standing_delay_us(std::int64_t now_us) const;
  /// Over the last `span_us`, of up to 2 s.
  [[nodiscard]] double bits_per_second(std::int64_t now_us, std::int64_t span_us) const;

  [[nodiscard]] std::uint64_t bytes() const { return bytes_; }
  [[nodiscard]] std::int64_t last_heard_us() const { return last_heard_us_; }

 private:
  struct Sample {
    std::int64_t at_us;
    std::int64_t value;
  };

  [[nodiscard]] std::int64_t overdue_us(std::size_t question, std::int64_t now_us) const;

  /// Each question's number, and when it went.
  std::deque<Sample> open_;
  std::uint32_t asked_ = 0;
  std::int64_t excused_through_ = 0;
  std::optional<std::int64_t> noted_us_;
  /// When this side's last freeze ended.
  std::optional<std::int64_t> thawed_us_;
  std::optional<std::int64_t> last_asked_us_;
  /// Each is longer than the one before.
  std::deque<Sample> shortest_trips_;
  std::deque<Sample> last_delays_;
  std::deque<Sample> arrivals_;
  std::uint64_t bytes_ = 0;
  std::int64_t last_heard_us_ = 0;
};

/// Guesses a link's rate from the gaps between a few packets that were sent at once.
class BurstGauge {
 public:
  explicit BurstGauge(std::int64_t now_us) : start_us_(now_us) {}

  void add(std::int64_t now_us) { arrivals_us_.push_back(now_us); }

  /// Absent while it has to wait. Too fast a link to tell gives 1e9.
  [[nodiscard]] std::optional<double> bits_per_second(std::int64_t now_us) const;

 private:
  std::int64_t start_us_;
  std::vector<std::int64_t> arrivals_us_;
};

}  // namespace telemesh
