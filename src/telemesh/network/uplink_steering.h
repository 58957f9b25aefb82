#pragma once

#include <deque>
#include <optional>

#include "telemesh/network/asset_pacer.h"
#include "telemesh/network/control.h"
#include "telemesh/network/track_rates.h"
#include "telemesh/playback/track_choice.h"

namespace telemesh {

/// Measures a sender's own link, and chooses its level as a viewer does. It knows no socket and no
/// clock.
class UplinkSteering {
 public:
  explicit UplinkSteering(Moment now);

  /// 0 is none.
  void cap(double bits_per_second) { most_ = bits_per_second; }

  /// Each message that the sender makes, whether or not the link takes it.
  void note(const Packet& packet, Moment now) { rates_.add(packet, now); }

  /// The second connection has opened, or is lost.
  void set_companion(bool is_open);

  /// The server's answer on one of the two. `waited` is how long the oldest message has.
  void hear(bool is_companion, const LinkReport& report, Moment::duration waited, Moment now);

  struct Orders {
    std::optional<Feedback> on_main;
    std::optional<Feedback> on_companion;
    Allowance allowance;
    /// The level has just gone down, so the meshes that wait are to be dropped.
    bool has_dropped = false;
  };

  /// Many times a second. `sent` is AssetPacer::sent().
  Orders update(std::uint64_t sent, bool is_uploading, Moment now);

  [[nodiscard]] StreamLevel level() const { return choice_.level(); }

 private:
  [[nodiscard]] Offer offer(Moment now) const;

  double most_ = 0;
  TrackRates rates_;
  TrackChoice choice_;
  LinkGauge main_;
  std::optional<LinkGauge> companion_;
  /// Each open question's number, and the bytes that went before it.
  std::deque<std::pair<std::uint32_t, std::uint64_t>> marks_;
};

}  // namespace telemesh
