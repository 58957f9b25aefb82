#include "telemesh/network/viewer_line.h"

#include <algorithm>

namespace telemesh {

namespace {

Room::Standing standing_of(const Hello& hello) {
  if (hello.is_companion) return Room::Standing::kCompanion;
  return hello.is_measured ? Room::Standing::kMeasured : Room::Standing::kViewer;
}

bool has_jpeg_ladder(const Subscription& subscription) {
  return std::ranges::any_of(subscription.ladder, is_jpeg_track);
}

}  // namespace

SharedPacket report_packet(const LinkReport& report) {
  return packet_of({.track = kReportTrack}, write_link_report(report));
}

ViewerLine::ViewerLine(Room& room, Member& member, const Hello& hello, double most_bits_per_second,
                       Moment now)
    : room_(&room),
      seat_(room.add_viewer(member, hello.name, hello.subscription, now, standing_of(hello))),
      first_subscription_(hello.subscription),
      takes_jpeg_(has_jpeg_ladder(hello.subscription)),
      most_bits_per_second_(most_bits_per_second) {
  if (most_bits_per_second > 0) pacer_.allow({most_bits_per_second});
  if (!is_measuring()) return;
  unanswered_ = 0;
  burst_left_ = kBurstMessages;
}

void ViewerLine::subscribe(const Subscription& subscription, Moment now) {
  takes_jpeg_ = has_jpeg_ladder(subscription);
  is_measuring() ? room_->seat(seat_, subscription, now) : seat_->outbox.subscribe(subscription);
}

void ViewerLine::end_measuring(Moment now) {
  if (is_measuring()) subscribe(first_subscription_, now);
}

Offer ViewerLine::offer(Moment now) const {
  Offer offer = room_->offer(takes_jpeg_, now);
  offer.most = most_bits_per_second_;
  return offer;
}

void ViewerLine::hear_feedback(const Feedback& feedback, Moment now) {
  unanswered_ = feedback.number;
  if (!feedback.allowance) return;
  Allowance allowance = *feedback.allowance;
  if (most_bits_per_second_ > 0) allowance.rate = std::min(allowance.rate, most_bits_per_second_);
  // Nobody needs to try a link for much more than there is to send.
  if (allowance.pads) allowance.pads = allowance.rate <= 2 * offer(now).full + 2e5;
  pacer_.allow(allowance);
  seat_->feed.take_advice();
}

bool ViewerLine::hear(const Control& control, Moment now) {
  if (const auto* subscription = std::get_if<Subscription>(&control)) {
    subscribe(*subscription, now);
  } else if (const auto* request = std::get_if<AssetRequest>(&control)) {
    seat_->outbox.send_asset(request->sender, room_->asset_of(request->sender));
  } else if (const auto* feedback = std::get_if<Feedback>(&control)) {
    hear_feedback(*feedback, now);
  } else if (const auto* news = std::get_if<HoldingsNews>(&control)) {
    seat_->feed.hear(*news, now);
  } else {
    return false;
  }
  return true;
}

AssetPacer::Turn ViewerLine::next(Moment now) {
  AssetPacer::Turn turn;
  if (unanswered_) {
    const auto waited =
        std::chrono::duration_cast<std::chrono::microseconds>(seat_->outbox.longest_wait(now));
    turn.packet = report_packet({*std::exchange(unanswered_, {}), waited.count(), offer(now)});
  } else if (burst_left_ > 0) {
    --burst_left_;
    turn.packet = padding_packet(kBurstPayload);
  } else if (!is_measuring()) {
    turn.packet = seat_->outbox.pop();
    if (!turn.packet && seat_->feed.is_active()) {
      turn = pacer_.next(
          now, [&](std::size_t size) { return seat_->feed.next(room_->shelves(), size, now); });
    }
  }
  if (turn.packet) pacer_.count(*turn.packet);
  return turn;
}

}  // namespace telemesh
