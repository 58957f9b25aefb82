#include "telemesh/playback/track_choice.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace telemesh {

namespace {

constexpr std::int64_t kMs = 1000;
constexpr std::int64_t kSecond = 1'000'000;

/// A level is tried only on a link that has carried this much more than it takes, for a second.
constexpr double kProvenShare = 1.2;
constexpr double kProbedShare = 1.45;
/// By level: the first wait after a failure. It doubles while the level keeps failing.
constexpr std::array kFirstPatienceUs = {8 * kSecond, 2 * kSecond};
constexpr std::int64_t kLongestPatienceUs = 64 * kSecond;
/// A level that has held for so long was no mistake.
constexpr std::int64_t kSettledUs = 20 * kSecond;

/// The network's own queue is taken to be filling from here on.
constexpr std::int64_t kQueueUs = 40 * kMs;
constexpr double kLeastSpareRate = 3e3;
constexpr double kFeedbackRate = 4e3;
/// What is assumed until senders have shown what they take.
constexpr Offer kUsualOffer = {.full = 4e6, .light = 8e5, .poses = 45e3};

std::size_t rank_of(StreamLevel level) { return static_cast<std::size_t>(level); }

/// What the meshes of a level take. Without poses, the lowest level is the light one.
double mesh_rate(const Offer& offer, StreamLevel level) {
  if (level == StreamLevel::kFull) return offer.full;
  return level == StreamLevel::kLight || offer.poses == 0 ? offer.light : 0;
}

double room_under_cap(const Offer& offer) {
  return offer.most > 0 ? offer.most - offer.poses - offer.sound : TrackChoice::kUnlimited;
}

bool has_queue(const LinkState& link) {
  const LinkGauge& gauge = link.poses != nullptr ? *link.poses : *link.main;
  return gauge.standing_delay_us(link.now_us) > (link.poses != nullptr ? 1 : 2) * kQueueUs;
}

/// The link carries a fraction of what it did, and the poses suffer too.
bool has_collapsed(const LinkState& link, double needed) {
  return link.main->delay_us(link.now_us) > 250 * kMs && link.poses != nullptr &&
         link.poses->delay_us(link.now_us) > kQueueUs &&
         link.main->bits_per_second(link.now_us, 250 * kMs) < needed / 2;
}

}  // namespace

void TrackChoice::start(double bits_per_second, const Offer& offer, std::int64_t now_us) {
  const Offer& expected = offer.light > 0 ? offer : kUsualOffer;
  // A sender who has yet to begin may well keep within the cap.
  const double rate =
      std::min(bits_per_second, offer.most > 0 && offer.light > 0 ? offer.most : kUnlimited);
  if (!std::exchange(has_started_, true)) {
    // A slow link is measured well and a fast one badly, so doubt favours the better level.
    level_ = rate >= std::min(expected.full, 2e6) ? StreamLevel::kFull
             : rate >= expected.light             ? StreamLevel::kLight
                                                  : StreamLevel::kPoses;
    stepped_us_ = now_us;
    next_try_us_ = {now_us + 3 * kSecond, now_us + kSecond};
  } else if (level_ == StreamLevel::kPoses && rate > 2 * expected.light) {
    // The meshes have just failed, so a burst that says otherwise got through a gap.
    bits_per_second = room_;
  }
  const bool is_measured = bits_per_second < 3e6;
  room_ = level_ != StreamLevel::kPoses ? 4e5 : 0.85 * std::min({bits_per_second, rate, 3e6});
  is_slow_ = is_measured;
  if (is_slow_ && offer.poses == 0 && offer.light > 0)
    room_ = std::min(room_, 0.85 * rate - mesh_rate(offer, level_));
  full_at_ = is_measured && level_ == StreamLevel::kPoses ? room_ / 0.85 : 0;
  is_narrow_ = level_ == StreamLevel::kPoses && room_ < 1e5 + offer.sound;
  started_us_ = updated_us_ = now_us;
  late_since_us_.reset();
  failing_since_us_.reset();
}

void TrackChoice::pin(std::optional<StreamLevel> level) {
  if (pinned_ && !level) step_to(*pinned_, updated_us_);
  pinned_ = level;
  is_probing_ = false;
}

void TrackChoice::step_to(StreamLevel level, std::int64_t now_us) {
  came_from_below_ = level < level_;
  level_ = level;
  stepped_us_ = now_us;
  is_probing_ = false;
  late_since_us_.reset();
  failing_since_us_.reset();
}

bool TrackChoice::is_failing(const LinkState& link) {
  const std::int64_t now_us = link.now_us;
  const std::int64_t delay_us = link.main->delay_us(now_us);
  const double needed = mesh_rate(link.offer, level_);
  late_since_us_ =
      delay_us > 300 * kMs ? std::optional(late_since_us_.value_or(now_us)) : std::nullopt;
  // Silence on both lines may be a server that stalls, which no lower level would mend.
  const std::int64_t heard_us =
      std::max(link.main->last_heard_us(), link.poses != nullptr ? link.poses->last_heard_us() : 0);
  if (needed == 0 || (now_us - heard_us > 250 * kMs && delay_us < 2 * kSecond)) return false;
  if (has_collapsed(link, needed)) return true;

  // TCP starts slowly, a newcomer gets a group at once, and a step down leaves a backlog.
  const bool is_settling = now_us - std::max(started_us_, stepped_us_) < 1500 * kMs;
  if (link.main->bits_per_second(now_us, 500 * kMs) > 1.1 * needed) return delay_us > 1500 * kMs;
  if (is_settling)
    return delay_us > (came_from_below_ || stepped_us_ <= started_us_ ? 900 : 2000) * kMs;
  return delay_us > 600 * kMs || (late_since_us_ && now_us - *late_since_us_ > 1500 * kMs);
}

bool TrackChoice::step_down(const LinkState& link) {
  const std::int64_t now_us = link.now_us;
  const Offer& offer = link.offer;
  const bool is_sudden = has_collapsed(link, mesh_rate(offer, level_));
  const double carried = link.main->bits_per_second(now_us, (is_sudden ? 250 : 600) * kMs);
  const bool would_light_do =
      level_ == StreamLevel::kFull && offer.light < offer.full && carried > 0.7 * offer.light;
  const StreamLevel level =
      would_light_do || offer.poses == 0 ? StreamLevel::kLight : StreamLevel::kPoses;
  if (level <= level_) return false;

  const bool was_mistake = came_from_below_ && now_us - stepped_us_ < kSettledUs;
  for (std::size_t rank = rank_of(level_); rank < rank_of(level); ++rank) {
    patience_us_[rank] = std::clamp(was_mistake ? 2 * patience_us_[rank] : 0,
                                    kFirstPatienceUs[rank], kLongestPatienceUs);
    next_try_us_[rank] = now_us + patience_us_[rank];
  }
  step_to(level, now_us);
  if (level == StreamLevel::kPoses)
    room_ = std::clamp(0.7 * carried, 1.5e5 + offer.sound, 6e5 + offer.sound);
  full_at_ = 0;
  backed_off_us_ = now_us;
  return level == StreamLevel::kPoses;
}

std::optional<StreamLevel> TrackChoice::next_up(const LinkState& link) const {
  if (pinned_ || level_ == StreamLevel::kFull) return std::nullopt;
  const auto next = static_cast<StreamLevel>(rank_of(level_) - 1);
  const double needed = mesh_rate(link.offer, next);
  const bool is_worth_it =
      needed > mesh_rate(link.offer, level_) && needed <= room_under_cap(link.offer);
  return is_worth_it && link.now_us >= next_try_us_[rank_of(next)] ? std::optional(next)
                                                                   : std::nullopt;
}

void TrackChoice::probe(const LinkState& link) {
  const std::optional<StreamLevel> next = next_up(link);
  if (!std::exchange(is_probing_, next.has_value())) probing_since_us_ = link.now_us;
  if (!next) return;
  const double needed =
      std::min(kProvenShare * mesh_rate(link.offer, *next), 0.85 * room_under_cap(link.offer));
  // Each half must show it, so that what a queue lets go at once proves nothing.
  const double last_half = link.main->bits_per_second(link.now_us, kSecond / 2);
  const double first_half = 2 * link.main->bits_per_second(link.now_us, kSecond) - last_half;
  const std::int64_t probed_us = link.now_us - probing_since_us_;
  if (probed_us > kSecond && first_half + last_half >= 2 * needed &&
      std::min(first_half, last_half) >= 0.8 * needed && !has_queue(link) &&
      link.main->delay_us(link.now_us) < 200 * kMs) {
    step_to(*next, link.now_us);
    next_try_us_[0] = std::max(next_try_us_[0], link.now_us + 3 * kSecond);
    full_at_ = 0;
  } else if (probed_us > 10 * kSecond) {
    give_up_probe(link.now_us);
  }
}

void TrackChoice::give_up_probe(std::int64_t now_us) {
  if (!std::exchange(is_probing_, false)) return;
  if (level_ == StreamLevel::kPoses) {
    // Poses are a last resort, so the search for a way out never slackens.
    next_try_us_[1] = now_us + (is_narrow_ ? 4 : 2) * kSecond;
    return;
  }
  patience_us_[0] = std::clamp(2 * patience_us_[0], kFirstPatienceUs[0], kLongestPatienceUs);
  next_try_us_[0] = now_us + patience_us_[0];
  full_at_ = 0;
}

double TrackChoice::most_spare_rate(const LinkState& link) const {
  const double meshes = mesh_rate(link.offer, level());
  if (is_probing_) {
    const auto next = static_cast<StreamLevel>(rank_of(level_) - 1);
    return std::max(kProbedShare * mesh_rate(link.offer, next) - meshes, 1e5);
  }
  // Beside meshes, stored ones only trickle in, for the day when the link fails.
  return meshes == 0 || link.is_fetching ? kUnlimited : std::max(64e3, 0.08 * meshes);
}

void TrackChoice::adjust_room(const LinkState& link, double elapsed_s) {
  const std::int64_t now_us = link.now_us;
  const double meshes = mesh_rate(link.offer, level());
  const std::int64_t backlog_us = link.main->standing_delay_us(now_us);
  const std::int64_t calm_us = now_us - backed_off_us_;
  if (has_queue(link) || backlog_us > (meshes > 0 ? 120 : 450) * kMs) {
    if (calm_us < link.main->round_trip_us() + (is_narrow_ ? 1500 : 600) * kMs) return;
    // A second cut in a row is for the same queue, and tells nothing new of the link.
    if (calm_us > 2 * kSecond || full_at_ == 0 || room_ < full_at_ / 2) full_at_ = room_;
    room_ *= 0.75;
    backed_off_us_ = now_us;
    give_up_probe(now_us);
    return;
  }
  const bool is_used = link.main->bits_per_second(now_us, is_narrow_ ? 2 * kSecond : kSecond / 2) >=
                       0.6 * (meshes + spare_rate_);
  if (!is_used || calm_us < kSecond) return;
  // Slowly where the link was last full, so that little is lost if it still is.
  const double share = full_at_ > 0 ? room_ / full_at_ : 2;
  const double growth = (share < 0.85 ? 0.4 : share < 1.1 ? 0.11 : 1.2) * (is_narrow_ ? 0.4 : 1);
  room_ *= std::exp(growth * elapsed_s);
}

void TrackChoice::share_room(const LinkState& link) {
  const Offer& offer = link.offer;
  const double meshes = mesh_rate(offer, level());
  const double poses = link.are_poses_held_back ? 0 : offer.poses;
  const double steady = poses + (is_narrow_ ? 0 : offer.sound);
  room_ = std::min(room_, steady + most_spare_rate(link));
  // What asks and answers takes a little of a cap too.
  if (offer.most > 0) room_ = std::min(room_, 0.94 * offer.most - meshes);
  room_ = std::max(room_, meshes > 0 ? steady + 32e3 : poses + kLeastSpareRate);
  spare_rate_ = std::max(room_ - steady, kLeastSpareRate);
  // What poses leave of a narrow link would take seconds to drain a queue.
  if (is_narrow_ && poses > 0)
    spare_rate_ = has_queue(link) ? 0 : std::max(spare_rate_ - kFeedbackRate, kLeastSpareRate);
  is_narrow_ = meshes == 0 && offer.poses > 0 && room_ < (is_narrow_ ? 1.4e5 : 1e5) + offer.sound;
  // With no poses to protect, an asset need only wait for other messages, unless it would hold
  // them up for long.
  if (offer.poses == 0 && offer.most == 0 && link.is_fetching && !(is_slow_ && offer.light > 0))
    spare_rate_ = kUnlimited;
}

bool TrackChoice::update(const LinkState& link) {
  const std::int64_t now_us = link.now_us;
  const double elapsed_s =
      static_cast<double>(std::min(now_us - std::exchange(updated_us_, now_us), kSecond / 4)) / 1e6;
  const Offer& offer = link.offer;
  bool is_clogged = false;
  if (!pinned_) {
    if (level_ == StreamLevel::kPoses && mesh_rate(offer, level_) > 0)
      step_to(StreamLevel::kLight, now_us);
    const auto lower = static_cast<StreamLevel>(rank_of(level_) + 1);
    if (level_ != StreamLevel::kPoses && mesh_rate(offer, level_) > 1.25 * room_under_cap(offer) &&
        mesh_rate(offer, lower) < mesh_rate(offer, level_)) {
      step_to(lower, now_us);
    }
    // Answers that were held up come in a rush, and the first of them still looks bad.
    failing_since_us_ =
        is_failing(link) ? std::optional(failing_since_us_.value_or(now_us)) : std::nullopt;
    if (failing_since_us_ && now_us - *failing_since_us_ >= 40 * kMs) is_clogged = step_down(link);
    probe(link);
  }
  adjust_room(link, elapsed_s);
  share_room(link);
  is_watchful_ = is_probing_ || link.is_fetching || mesh_rate(offer, level()) == 0 ||
                 link.main->delay_us(now_us) > 80 * kMs || has_queue(link);
  is_idle_ = offer.light == 0 && offer.poses == 0 && !link.is_fetching &&
             now_us - started_us_ > 3 * kSecond;
  return is_clogged;
}

std::int64_t TrackChoice::main_interval_us() const {
  return is_narrow_ || is_idle_ ? kSecond : 100 * kMs;
}

std::int64_t TrackChoice::poses_interval_us() const {
  if (is_idle_ || !is_watchful_) return kSecond;
  return (is_narrow_ ? 500 : 100) * kMs;
}

std::uint64_t TrackChoice::window(const LinkState& link) const {
  const double rate = spare_rate_ + mesh_rate(link.offer, level()) + link.offer.sound;
  const std::int64_t span_us = link.main->round_trip_us() + main_interval_us() + 200 * kMs;
  return static_cast<std::uint64_t>(rate * static_cast<double>(span_us) / 8e6) + 2000;
}

}  // namespace telemesh
