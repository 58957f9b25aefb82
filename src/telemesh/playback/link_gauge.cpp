#include "telemesh/playback/link_gauge.h"

#include <algorithm>
#include <utility>

#include "telemesh/codec/link_report.h"

namespace telemesh {

namespace {

constexpr std::int64_t kUnknownTripUs = 200'000;
constexpr std::int64_t kTripMemoryUs = 30'000'000;
constexpr std::int64_t kArrivalMemoryUs = 2'000'000;
/// A lost packet holds up the answers of about one round trip.
constexpr std::size_t kStandingAnswers = 4;
constexpr std::int64_t kStandingSpanUs = 450'000;
constexpr std::size_t kMostOpenQuestions = 30;

}  // namespace

std::uint32_t LinkGauge::ask(std::int64_t now_us) {
  open_.push_back({now_us, ++asked_});
  last_asked_us_ = now_us;
  return asked_;
}

bool LinkGauge::is_due(std::int64_t now_us, std::int64_t interval_us) const {
  if (open_.size() >= kMostOpenQuestions) return false;
  return !last_asked_us_ || now_us - *last_asked_us_ >= interval_us;
}

void LinkGauge::answer(std::uint32_t number, std::int64_t now_us, std::int64_t waited_us) {
  const auto question = std::ranges::find(open_, std::int64_t{number}, &Sample::value);
  if (question == open_.end()) return;
  const std::int64_t trip_us = now_us - question->at_us;
  open_.erase(open_.begin(), question + 1);
  last_heard_us_ = now_us;

  // A trip that a freeze fell into says nothing of the link.
  if (std::int64_t{number} > excused_through_) {
    std::erase_if(shortest_trips_, [&](const Sample& trip) {
      return trip.value >= trip_us || now_us - trip.at_us > kTripMemoryUs;
    });
    shortest_trips_.push_back({now_us, trip_us});
  }
  // Nor does what piled up at the other end during one.
  if (thawed_us_ && now_us - trip_us - waited_us < *thawed_us_)
    waited_us = std::max<std::int64_t>(now_us - trip_us - *thawed_us_, 0);
  last_delays_.push_back(
      {now_us, std::max<std::int64_t>(trip_us - round_trip_us(), 0) + waited_us});
  while (last_delays_.size() > kStandingAnswers ||
         (last_delays_.size() > 2 && now_us - last_delays_.front().at_us > kStandingSpanUs)) {
    last_delays_.pop_front();
  }
}

void LinkGauge::count(std::size_t bytes, std::int64_t now_us) {
  bytes_ += bytes;
  last_heard_us_ = now_us;
  arrivals_.push_back({now_us, static_cast<std::int64_t>(bytes)});
  while (now_us - arrivals_.front().at_us > kArrivalMemoryUs) arrivals_.pop_front();
}

void LinkGauge::note_time(std::int64_t now_us) {
  const std::int64_t frozen_us = now_us - std::exchange(noted_us_, now_us).value_or(now_us);
  if (frozen_us < 100'000) return;
  for (Sample& question : open_) question.at_us = std::min(question.at_us + frozen_us, now_us);
  excused_through_ = asked_;
  thawed_us_ = now_us;
}

std::int64_t LinkGauge::round_trip_us() const {
  return shortest_trips_.empty() ? kUnknownTripUs : shortest_trips_.front().value;
}

std::int64_t LinkGauge::overdue_us(std::size_t question, std::int64_t now_us) const {
  if (question >= open_.size()) return 0;
  return std::max<std::int64_t>(now_us - open_[question].at_us - round_trip_us(), 0);
}

std::int64_t LinkGauge::delay_us(std::int64_t now_us) const {
  return std::max(last_delays_.empty() ? 0 : last_delays_.back().value, overdue_us(0, now_us));
}

std::int64_t LinkGauge::standing_delay_us(std::int64_t now_us) const {
  const std::int64_t least_us =
      last_delays_.empty() ? 0 : std::ranges::min(last_delays_, {}, &Sample::value).value;
  return std::max(least_us, overdue_us(kStandingAnswers - 1, now_us));
}

double LinkGauge::bits_per_second(std::int64_t now_us, std::int64_t span_us) const {
  std::int64_t bytes = 0;
  for (auto at = arrivals_.rbegin(); at != arrivals_.rend() && now_us - at->at_us < span_us; ++at)
    bytes += at->value;
  return 8e6 * static_cast<double>(bytes) / static_cast<double>(span_us);
}

std::optional<double> BurstGauge::bits_per_second(std::int64_t now_us) const {
  constexpr std::int64_t kLongestWaitUs = 1'500'000;
  constexpr std::int64_t kLongSpanUs = 150'000;
  constexpr double kBits = 8.0 * (kBurstPayload + MessageHeader::kSize + kLinkOverhead);
  const auto rate_of = [](double bits, std::int64_t us) {
    return std::min(1e6 * bits / static_cast<double>(std::max<std::int64_t>(us, 1)), 1e9);
  };
  if (std::ssize(arrivals_us_) < kBurstMessages) {
    if (now_us - start_us_ < kLongestWaitUs) return std::nullopt;
    return rate_of(kBurstMessages * kBits, kLongestWaitUs);
  }
  // A busy machine may stretch one gap, but only the link stretches all.
  std::int64_t gap_us = arrivals_us_[0] - start_us_;
  for (std::size_t i = 1; i < arrivals_us_.size(); ++i)
    gap_us = std::min(gap_us, arrivals_us_[i] - arrivals_us_[i - 1]);
  const double rate = rate_of(kBits, gap_us);
  // A queue too short for the burst loses some of it, and the rest then comes late and at once.
  const std::int64_t span_us = arrivals_us_.back() - start_us_;
  return span_us < kLongSpanUs ? rate
                               : std::min(rate, rate_of(2 * kBurstMessages * kBits, span_us));
}

}  // namespace telemesh
