#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "telemesh/codec/message.h"

namespace telemesh {

// The tracks that only links carry, and no file (docs/protocol.md).

/// A server's answer to a viewer's feedback.
inline constexpr Track kReportTrack{11};
/// Bytes that mean nothing, and show whether a link has room.
inline constexpr Track kPaddingTrack{12};
/// A sender tells servers which asset would help whom.
inline constexpr Track kAdviceTrack{13};

/// The light mesh track with the same kind of colour.
constexpr Track light_track_of(Track mesh_track) {
  return is_jpeg_track(mesh_track) ? Track::kMeshJpegLight : Track::kMeshLight;
}

/// About what WebSocket, TLS, TCP and IP add to a small message.
inline constexpr std::size_t kLinkOverhead = 80;

/// A viewer that asks to be measured gets this many messages of padding right after its welcome. No
/// two fit in one packet, and all fit in the queue of a slow link.
inline constexpr int kBurstMessages = 2;
inline constexpr std::size_t kBurstPayload = 1200;

/// What all senders of a room would send one viewer, in bits a second. 0 is nothing.
struct Offer {
  double full = 0;
  double light = 0;
  double poses = 0;
  double sound = 0;
  /// The cap on all of it together, if there is one.
  double most = 0;

  bool operator==(const Offer&) const = default;
};

struct LinkReport {
  /// The number of the feedback that it answers.
  std::uint32_t answers = 0;
  /// How long the oldest message in the viewer's queue has waited.
  std::int64_t waited_us = 0;
  Offer offer = {};
};

/// A payload. It keeps whole milliseconds and kbit/s.
std::string write_link_report(const LinkReport& report);
Result<LinkReport> read_link_report(std::string_view payload);

}  // namespace telemesh
