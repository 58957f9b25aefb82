#pragma once

#include <deque>
#include <functional>
#include <optional>

#include "telemesh/network/asset_pacer.h"
#include "telemesh/network/room.h"

namespace telemesh {

/// The server's end of one connection of a viewer: its seat, and the order in which reports, frames
/// and assets go. It knows no socket and no clock.
class ViewerLine {
 public:
  /// The room and the member must last until leave(). `most_bits_per_second` is 0 for no cap.
  ViewerLine(Room& room, Member& member, const Hello& hello, double most_bits_per_second,
             Moment now);
  ViewerLine(const ViewerLine&) = delete;
  ViewerLine& operator=(const ViewerLine&) = delete;
  ~ViewerLine() = default;

  /// Gives up the seat. That is no job for the destructor: a server that stops drops its rooms
  /// first.
  void leave() { room_->remove_viewer(seat_); }

  /// False if that is not a viewer's message.
  bool hear(const Control& control, Moment now);

  /// One that is being measured and has not chosen gets what its hello said.
  void end_measuring(Moment now);
  [[nodiscard]] bool is_measuring() const { return seat_->standing == Room::Standing::kMeasured; }

  AssetPacer::Turn next(Moment now);

 private:
  void subscribe(const Subscription& subscription, Moment now);
  void hear_feedback(const Feedback& feedback, Moment now);
  [[nodiscard]] Offer offer(Moment now) const;

  Room* room_;
  Room::Seat seat_;
  Subscription first_subscription_;
  bool takes_jpeg_;
  double most_bits_per_second_;
  /// The feedback to answer. One answer does for all before it.
  std::optional<std::uint32_t> unanswered_;
  int burst_left_ = 0;
  AssetPacer pacer_;
};

SharedPacket report_packet(const LinkReport& report);

}  // namespace telemesh
