#pragma once

#include <map>

#include "telemesh/codec/link_report.h"
#include "telemesh/network/packet.h"

namespace telemesh {

/// The bit rates of one sender's tracks, over the last few seconds in which each was sent.
class TrackRates {
 public:
  void add(const Packet& packet, Moment now);

  /// 0 if it was never sent.
  [[nodiscard]] double last_known(Track track) const;
  /// 0 if it has stopped.
  [[nodiscard]] double current(Track track, Moment now) const;

  /// That of any mesh track, judged by the others if it was never sent.
  [[nodiscard]] double expected(Track track) const;

  /// Adds what a viewer would get of this sender at each level.
  void add_to(Offer& offer, bool takes_jpeg, Moment now) const;

 private:
  /// Both fade with time.
  struct Sums {
    double bits = 0;
    double seconds = 0;
    Moment last;
  };

  std::map<Track, Sums> sums_;
};

}  // namespace telemesh
