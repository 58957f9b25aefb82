#include "telemesh/network/uplink_steering.h"

#include <algorithm>

namespace telemesh {

namespace {

std::int64_t microseconds_in(Moment::duration duration) {
  return std::chrono::duration_cast<std::chrono::microseconds>(duration).count();
}

}  // namespace

UplinkSteering::UplinkSteering(Moment now) {
  // The cap's own choice of level is the sender's, which knows the sizes before it sends.
  choice_.start(TrackChoice::kUnlimited, {}, microseconds_in(now.time_since_epoch()));
}

void UplinkSteering::set_companion(bool is_open) {
  companion_.reset();
  if (is_open) companion_.emplace();
}

void UplinkSteering::hear(bool is_companion, const LinkReport& report, Moment::duration waited,
                          Moment now) {
  const std::int64_t now_us = microseconds_in(now.time_since_epoch());
  if (is_companion) {
    if (companion_) companion_->answer(report.answers, now_us);
    return;
  }
  main_.answer(report.answers, now_us, microseconds_in(waited));
  for (; !marks_.empty() && marks_.front().first <= report.answers; marks_.pop_front())
    main_.count(marks_.front().second - main_.bytes(), now_us);
}

Offer UplinkSteering::offer(Moment now) const {
  double live = 0;
  for (const Track track : kMeshTracks) live += rates_.current(track, now);
  Offer offer{.full = rates_.last_known(Track::kMesh),
              .light = rates_.expected(Track::kMeshLight),
              .poses = rates_.current(Track::kPose, now),
              .sound = rates_.current(Track::kAudio, now),
              .most = most_};
  // Above its level nothing is made, so there the last that was known stands.
  if (level() == StreamLevel::kFull) {
    offer.full = live;
    offer.light = std::min(offer.light, live);
  } else if (level() == StreamLevel::kLight && rates_.current(Track::kMeshLight, now) > 0) {
    offer.light =
        rates_.current(Track::kMeshLight, now) + rates_.current(Track::kMeshJpegLight, now);
  }
  // The sender itself holds each level within its cap, so only the link may rule one out.
  const double room =
      most_ > 0 ? std::max(0.9 * most_ - offer.poses - offer.sound, 0.0) : TrackChoice::kUnlimited;
  offer.full = std::min(offer.full, room);
  offer.light = std::min(offer.light, 0.95 * room);
  return offer;
}

UplinkSteering::Orders UplinkSteering::update(std::uint64_t sent, bool is_uploading, Moment now) {
  const std::int64_t now_us = microseconds_in(now.time_since_epoch());
  main_.note_time(now_us);
  if (companion_) companion_->note_time(now_us);
  const LinkState link{.now_us = now_us,
                       .main = &main_,
                       .poses = companion_ ? &*companion_ : nullptr,
                       .offer = offer(now),
                       .is_fetching = is_uploading};
  const StreamLevel before = level();
  choice_.update(link);
  // Well within what a server takes from one sender.
  constexpr double kFastestUpload = 1e8;
  Orders orders{.on_main = {},
                .on_companion = {},
                .allowance = {std::min(choice_.spare_rate(), kFastestUpload),
                              main_.bytes() + choice_.window(link), choice_.is_probing()},
                .has_dropped = level() > before};
  if (main_.is_due(now_us, choice_.main_interval_us())) {
    orders.on_main = {main_.ask(now_us)};
    marks_.emplace_back(orders.on_main->number, sent);
  }
  if (companion_ && companion_->is_due(now_us, choice_.poses_interval_us()))
    orders.on_companion = {companion_->ask(now_us)};
  return orders;
}

}  // namespace telemesh
