#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>
#include <span>
#include <vector>

#include "telemesh/capture/clock_map.h"

namespace telemesh {

/// Samples a second, for alignment.
inline constexpr int kListeningRate = 16'000;

/// One channel at kListeningRate.
struct HeardSound {
  std::vector<std::int16_t> samples;
  /// Of the first sample, on its recorder's clock.
  std::int64_t start_us = 0;
};

/// Throws InputError.
HeardSound listen_to(const std::filesystem::path& wav, std::int64_t start_us);

/// The map from `other`'s clock to `reference`'s, by cross-correlation (Alexiadis et al. 2017,
/// section II-C). Loudness gives the lag roughly, however large it is. Then windows of a second are
/// correlated with their spectra whitened (Knapp and Carter's phase transform), which sets the
/// direct sound apart from echoes and hum, and a line through their lags gives offset and drift.
/// Nothing if the two did not hear the same thing.
std::optional<ClockMap> align_sounds(const HeardSound& reference, const HeardSound& other);

/// When the first clap starts: the first sudden rise that is at least half as strong as the
/// strongest. Nothing if no sound stands out so.
std::optional<std::int64_t> find_clap_us(const HeardSound& sound);

}  // namespace telemesh
