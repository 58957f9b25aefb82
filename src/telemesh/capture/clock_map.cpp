#include "telemesh/capture/clock_map.h"

#include <vector>

#include "telemesh/core/statistics.h"

namespace telemesh {

std::int64_t ClockMap::operator()(std::int64_t reading_us) const {
  const auto since_us = static_cast<double>(reading_us - anchor_us);
  return reading_us + offset_us - std::llround(since_us * drift_ppm / (1e6 + drift_ppm));
}

ClockMap ClockMap::inverse() const {
  return {anchor_us + offset_us, -offset_us, -drift_ppm / (1 + drift_ppm * 1e-6)};
}

ClockMap ClockMap::then(const ClockMap& next) const {
  return {anchor_us, next(anchor_us + offset_us) - anchor_us,
          drift_ppm + next.drift_ppm + drift_ppm * next.drift_ppm * 1e-6};
}

ClockMap fit_clock(std::span<const ClockSample> samples, std::int64_t anchor_us) {
  std::vector<double> slopes;
  double span_us = 0;
  for (const ClockSample& a : samples) {
    for (const ClockSample& b : samples) {
      if (b.reading_us <= a.reading_us) continue;
      const auto apart_us = static_cast<double>(b.reading_us - a.reading_us);
      slopes.push_back((b.offset_us - a.offset_us) / apart_us);
      span_us = std::max(span_us, apart_us);
    }
  }
  const auto offsets_at_anchor = [&](double slope) {
    std::vector<double> offsets_us;
    for (const ClockSample& sample : samples) {
      offsets_us.push_back(sample.offset_us -
                           slope * static_cast<double>(sample.reading_us - anchor_us));
    }
    return offsets_us;
  };
  double slope = samples.size() < 3 || slopes.empty() ? 0 : median(std::move(slopes));
  std::vector<double> misses_us = offsets_at_anchor(slope);
  const double middle_us = median(misses_us);
  for (double& miss_us : misses_us) miss_us = std::abs(miss_us - middle_us);
  if (std::abs(slope) * span_us < 4 * quantile(std::move(misses_us), 0.75)) slope = 0;
  return {anchor_us, std::llround(median(offsets_at_anchor(slope))),
          slope == 0 ? 0 : -1e6 * slope / (1 + slope)};
}

}  // namespace telemesh
