#include "telemesh/capture/sound_alignment.h"

#include <bit>
#include <complex>
#include <numeric>
#include <unsupported/Eigen/FFT>

#include "telemesh/capture/peak.h"
#include "telemesh/core/smoothstep.h"
#include "telemesh/core/statistics.h"
#include "telemesh/media/opus.h"
#include "telemesh/media/wav_reader.h"

namespace telemesh {
namespace {

constexpr double kUsPerSample = 1e6 / kListeningRate;
/// Samples in each step of the loudness.
constexpr std::int64_t kLoudnessStep = 160;
constexpr std::int64_t kWindowSamples = 16384;
/// How far from the rough lag a window's may be.
constexpr std::int64_t kReachSamples = 6144;
constexpr std::int64_t kMostWindows = 32;
constexpr int kRoughCandidates = 3;
/// A peak over the root mean square of the correlation. Unrelated hiss reaches the first, and
/// unrelated tones nearly the second.
constexpr double kLeastPeakRatio = 4.5;
constexpr double kSurePeakRatio = 16;
constexpr double kLineToleranceUs = 2000;
constexpr double kLargestDrift = 0.005;

/// Entry d is the sum of a[i + d] * b[i]. Negative d count from the end.
std::vector<float> cross_correlate(std::vector<float> a, std::vector<float> b, std::size_t size,
                                   bool whitens) {
  Eigen::FFT<float> fft;
  fft.SetFlag(Eigen::FFT<float>::HalfSpectrum);
  a.resize(size);
  b.resize(size);
  std::vector<std::complex<float>> of_a;
  std::vector<std::complex<float>> of_b;
  fft.fwd(of_a, a);
  fft.fwd(of_b, b);
  std::vector<float> strengths(of_a.size());
  for (std::size_t i = 0; i < of_a.size(); ++i) {
    of_a[i] *= std::conj(of_b[i]);
    strengths[i] = std::abs(of_a[i]);
  }
  if (whitens) {
    // Bands that hold next to nothing are not raised to the level of the rest.
    const float least = median(strengths) + 1e-6F * std::ranges::max(strengths) + 1e-12F;
    for (std::size_t i = 0; i < of_a.size(); ++i) of_a[i] /= strengths[i] + least;
    // Above 4 kHz there is more hiss than voice.
    std::fill(of_a.begin() + std::ssize(of_a) / 2, of_a.end(), 0);
  }
  fft.inv(a, of_a);
  return a;
}

/// The energy of each step's changes from sample to sample, in which hum and rumble count little.
std::vector<double> step_energies(std::span<const std::int16_t> samples, std::size_t step) {
  std::vector<double> energies(samples.size() / step);
  for (std::size_t i = 1; i < energies.size() * step; ++i) {
    const double change = samples[i] - samples[i - 1];
    energies[i / step] += change * change / static_cast<double>(step);
  }
  return energies;
}

/// How the logarithm of the loudness changes, which no microphone's gain does.
std::vector<float> loudness_changes(std::span<const std::int16_t> samples) {
  const std::vector<double> energies = step_energies(samples, kLoudnessStep);
  std::vector<float> changes(energies.size());
  for (std::size_t i = 3; i < changes.size(); ++i) {
    changes[i] = static_cast<float>(
        std::log((energies[i] + energies[i - 1] + 1) / (energies[i - 2] + energies[i - 3] + 1)));
  }
  return changes;
}

/// The likeliest indices in `reference` of the first sample of `other`.
std::vector<std::int64_t> rough_lags(std::span<const std::int16_t> reference,
                                     std::span<const std::int16_t> other) {
  const std::vector<float> a = loudness_changes(reference);
  const std::vector<float> b = loudness_changes(other);
  std::vector<float> scores = cross_correlate(a, b, std::bit_ceil(a.size() + b.size() + 4), false);
  const std::int64_t size = std::ssize(scores);
  std::vector<std::int64_t> lags;
  for (int candidate = 0; candidate < kRoughCandidates; ++candidate) {
    const std::int64_t at = std::ranges::max_element(scores) - scores.begin();
    lags.push_back((at < std::ssize(a) ? at : at - size) * kLoudnessStep);
    const std::int64_t reach = std::min(kReachSamples / kLoudnessStep / 2, size);
    for (std::int64_t d = -reach; d <= reach; ++d) scores[(at + d + size) % size] = 0;
  }
  return lags;
}

/// Fades in and out where the window or the sound does, since whitening would make a click of a
/// cut.
std::vector<float> faded_window(std::span<const std::int16_t> samples, std::int64_t first,
                                std::int64_t count) {
  constexpr float kFadeSamples = 512;
  const std::int64_t begin = std::max<std::int64_t>(first, 1);
  const std::int64_t end = std::min(first + count, std::ssize(samples));
  std::vector<float> window(count);
  for (std::int64_t i = begin; i < end; ++i) {
    const float fade = smoothstep(static_cast<float>(std::min(i - begin, end - i)) / kFadeSamples);
    window[i - first] = fade * static_cast<float>(samples[i] - samples[i - 1]);
  }
  return window;
}

struct WindowLag {
  double samples = 0;
  double peak_ratio = 0;
};

/// The lag of the window of `other` that starts at `first`, if one stands out.
std::optional<WindowLag> window_lag(std::span<const std::int16_t> reference,
                                    std::span<const std::int16_t> other, std::int64_t first,
                                    std::int64_t rough_lag) {
  const std::vector<float> scores =
      cross_correlate(faded_window(reference, first + rough_lag - kReachSamples,
                                   kWindowSamples + 2 * kReachSamples),
                      faded_window(other, first, kWindowSamples), 2 * kWindowSamples, true);
  // A microphone may be wired the other way round.
  const Eigen::ArrayXf heights =
      Eigen::Map<const Eigen::ArrayXf>(scores.data(), 2 * kReachSamples).abs();
  Eigen::Index at = 0;
  const double ratio = heights.maxCoeff(&at) / std::sqrt(heights.square().mean());
  if (at == 0 || at + 1 == heights.size() || !(ratio > kLeastPeakRatio)) return std::nullopt;
  return WindowLag{static_cast<double>(rough_lag - kReachSamples + at) +
                       peak_shift(scores[at - 1], scores[at], scores[at + 1]),
                   ratio};
}

/// Windows whose lags lie on one line, in order of time.
struct AgreeingWindows {
  std::vector<ClockSample> samples;
  double weight = 0;
  double best_ratio = 0;

  /// One clear peak is proof. Faint ones must be many, and not all of the same sound.
  [[nodiscard]] bool is_proof(std::size_t windows) const {
    if (best_ratio >= kSurePeakRatio) return true;
    return samples.size() >= std::clamp<std::size_t>((windows + 1) / 2, 4, 10) &&
           static_cast<double>(samples.back().reading_us - samples.front().reading_us) >
               1.25 * kUsPerSample * kWindowSamples;
  }
};

/// Tries the line through each pair.
AgreeingWindows agreeing_windows(std::span<const ClockSample> samples,
                                 std::span<const double> ratios) {
  AgreeingWindows best;
  for (const ClockSample& a : samples) {
    for (const ClockSample& b : samples) {
      const auto since_a = [&](const ClockSample& c) {
        return static_cast<double>(c.reading_us - a.reading_us);
      };
      const double slope = (b.offset_us - a.offset_us) / std::max(since_a(b), 1.0);
      if (since_a(b) < 0 || std::abs(slope) > kLargestDrift) continue;
      AgreeingWindows line;
      for (std::size_t i = 0; i < samples.size(); ++i) {
        const double miss_us = samples[i].offset_us - a.offset_us - slope * since_a(samples[i]);
        if (std::abs(miss_us) > kLineToleranceUs) continue;
        line.samples.push_back(samples[i]);
        line.weight += ratios[i] * (1 - std::abs(miss_us) / kLineToleranceUs);
        line.best_ratio = std::max(line.best_ratio, ratios[i]);
      }
      if (line.weight > best.weight) best = std::move(line);
    }
  }
  return best;
}

/// Where the windows start: spread over the overlap, each around the loudest moment of its stretch.
std::vector<std::int64_t> window_starts(std::span<const double> energies, std::int64_t begin,
                                        std::int64_t end) {
  const std::int64_t count =
      std::clamp<std::int64_t>(2 * (end - begin) / kWindowSamples, 1, kMostWindows);
  std::vector<std::int64_t> starts;
  for (std::int64_t w = 0; w < count; ++w) {
    const auto edge = [&](std::int64_t i) {
      return energies.begin() + (begin + (end - begin) * i / count) / kLoudnessStep;
    };
    const std::int64_t loudest = std::max_element(edge(w), edge(w + 1)) - energies.begin();
    starts.push_back(loudest * kLoudnessStep - kWindowSamples / 2);
  }
  return starts;
}

}  // namespace

HeardSound listen_to(const std::filesystem::path& wav, std::int64_t start_us) {
  constexpr std::size_t kMerged = kSoundRate / kListeningRate;
  WavReader reader(wav);
  HeardSound sound{{}, start_us + std::llround(1e6 * (kMerged - 1) / 2 / kSoundRate)};
  std::vector<std::int16_t> piece(kSoundRate);
  while (const std::size_t count = reader.read(piece)) {
    for (std::size_t i = 0; i + kMerged <= count; i += kMerged) {
      const int sum = std::accumulate(&piece[i], &piece[i] + kMerged, 0);
      sound.samples.push_back(static_cast<std::int16_t>(sum / int{kMerged}));
    }
  }
  return sound;
}

std::optional<ClockMap> align_sounds(const HeardSound& reference, const HeardSound& other) {
  const std::vector<double> energies = step_energies(other.samples, kLoudnessStep);
  std::optional<ClockMap> best;
  double best_weight = 0;
  for (const std::int64_t rough : rough_lags(reference.samples, other.samples)) {
    const std::int64_t begin = std::max<std::int64_t>(-rough, 0);
    const std::int64_t end =
        std::min(std::ssize(other.samples), std::ssize(reference.samples) - rough);
    if (end - begin < kWindowSamples / 8) continue;
    const std::vector<std::int64_t> starts = window_starts(energies, begin, end);
    std::vector<ClockSample> samples;
    std::vector<double> ratios;
    for (const std::int64_t first : starts) {
      const std::optional<WindowLag> lag =
          window_lag(reference.samples, other.samples, first, rough);
      if (!lag) continue;
      const std::int64_t middle = first + kWindowSamples / 2;
      samples.push_back(
          {other.start_us + std::llround(kUsPerSample * static_cast<double>(middle)),
           static_cast<double>(reference.start_us - other.start_us) + kUsPerSample * lag->samples});
      ratios.push_back(lag->peak_ratio);
    }
    const AgreeingWindows line = agreeing_windows(samples, ratios);
    if (line.weight <= best_weight || !line.is_proof(starts.size())) continue;
    best_weight = line.weight;
    best = fit_clock(line.samples, other.start_us);
  }
  return best;
}

std::optional<std::int64_t> find_clap_us(const HeardSound& sound) {
  constexpr std::size_t kStep = kListeningRate / 2000;
  constexpr std::ptrdiff_t kLoudSteps = 10;
  constexpr std::ptrdiff_t kQuietSteps = 100;
  const std::vector<double> energies = step_energies(sound.samples, kStep);
  const auto mean_of = [&](std::ptrdiff_t first, std::ptrdiff_t count) {
    return std::accumulate(energies.begin() + first, energies.begin() + first + count, 0.0) /
           static_cast<double>(count);
  };
  // The loudness of 5 ms, where that is 20 dB over the 50 ms before.
  std::vector<double> rises(energies.size() + 1);
  for (std::ptrdiff_t i = kQuietSteps; i + kLoudSteps <= std::ssize(energies); ++i) {
    const double loud = mean_of(i, kLoudSteps);
    if (loud > 100 * (mean_of(i - kQuietSteps, kQuietSteps) + 1)) rises[i] = std::sqrt(loud);
  }
  const double strongest = std::ranges::max(rises);
  if (strongest == 0) return std::nullopt;
  const auto rise = std::ranges::find_if(rises, [&](double r) { return 2 * r >= strongest; });
  const auto onset = std::find_if(energies.begin() + (rise - rises.begin()), energies.end(),
                                  [&](double energy) { return 2 * energy >= *rise * *rise; });
  return sound.start_us +
         std::llround(kUsPerSample * kStep * (static_cast<double>(onset - energies.begin()) + 0.5));
}

}  // namespace telemesh
