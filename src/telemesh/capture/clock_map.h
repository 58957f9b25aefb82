#pragma once

#include <cstdint>
#include <span>

namespace telemesh {

/// Turns the readings of one clock into those of another. The default changes nothing.
struct ClockMap {
  /// A reading of the first clock.
  std::int64_t anchor_us = 0;
  /// What is added to it there.
  std::int64_t offset_us = 0;
  /// Positive if the first clock runs fast.
  double drift_ppm = 0;

  [[nodiscard]] std::int64_t operator()(std::int64_t reading_us) const;
  [[nodiscard]] ClockMap inverse() const;
  /// This map, and after it `next`.
  [[nodiscard]] ClockMap then(const ClockMap& next) const;
};

/// One measurement of a clock against another: by sound, by movement or by a round trip.
struct ClockSample {
  std::int64_t reading_us = 0;
  /// What must be added to it.
  double offset_us = 0;
};

/// The line through samples of which up to a quarter may be wrong (Theil and Sen's), anchored at
/// `anchor_us`. A drift that is within their scatter is taken as none. There must be a sample; time
/// grows with the square of their number.
ClockMap fit_clock(std::span<const ClockSample> samples, std::int64_t anchor_us);

}  // namespace telemesh
