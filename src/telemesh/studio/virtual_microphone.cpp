#include "telemesh/studio/virtual_microphone.h"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "telemesh/studio/noise_streams.h"

namespace telemesh {
namespace {

constexpr double kSoundSpeedMPerS = 343;
/// One burst starts, at a random moment, in each stretch of this length.
constexpr double kBurstPeriodS = 0.25;
constexpr double kBurstLengthS = 0.2;
constexpr int kTonesInBurst = 12;
constexpr std::size_t kLongestEchoSamples = kMicrophoneSamplesPerSecond / 8;
constexpr int kEchoCount = 12;
/// Of full scale.
constexpr float kHissSigma = 0.004F;

/// Sample i is the source at `first_s + i * step_s`. A burst is a sum of tones, so it can be taken
/// at any time without resampling.
void add_burst(Random random, double earliest_s, double first_s, double step_s,
               std::vector<float>& samples) {
  const double onset_s = earliest_s + kBurstPeriodS * random.uniform();
  const double decay_s = random.uniform(0.008F, 0.035F);
  const double loudness = random.uniform(0.04F, 0.12F);
  std::array<double, kTonesInBurst> radians_per_s{};
  for (double& rate : radians_per_s) {
    rate = 2 * std::numbers::pi * 150 * std::pow(40.0, random.uniform());
  }
  const auto sample_at = [&](double time_s) {
    return static_cast<std::size_t>(std::clamp(std::ceil((time_s - first_s) / step_s), 0.0,
                                               static_cast<double>(samples.size())));
  };
  for (std::size_t i = sample_at(onset_s); i < sample_at(onset_s + kBurstLengthS); ++i) {
    const double age_s = first_s + static_cast<double>(i) * step_s - onset_s;
    double sum = 0;
    for (const double rate : radians_per_s) sum += std::sin(rate * age_s);
    samples[i] += static_cast<float>(loudness * std::exp(-age_s / decay_s) * sum);
  }
}

}  // namespace

std::vector<std::int16_t> record_sound(const VirtualMicrophone& microphone, double start_s,
                                       double duration_s, std::uint64_t seed) {
  const auto count =
      static_cast<std::size_t>(std::llround(duration_s * kMicrophoneSamplesPerSecond));
  const float distance_m = (microphone.position - Eigen::Vector3f(0, 1.5F, 0)).norm();
  const double step_s = 1 / (kMicrophoneSamplesPerSecond * (1 + microphone.clock.drift_ppm * 1e-6));
  const double first_s = microphone.clock.true_time_s(start_s) - distance_m / kSoundSpeedMPerS -
                         kLongestEchoSamples * step_s;

  std::vector<float> direct(kLongestEchoSamples + count);
  const double last_s = first_s + static_cast<double>(direct.size()) * step_s;
  for (auto burst = static_cast<int>(std::floor(first_s / kBurstPeriodS)) - 1;
       burst * kBurstPeriodS < last_s; ++burst) {
    add_burst(noise_for(seed, NoiseStream::kVoice, 0, burst), burst * kBurstPeriodS, first_s,
              step_s, direct);
  }

  Random random = noise_for(seed, NoiseStream::kMicrophone, microphone.camera);
  std::vector<std::pair<std::size_t, float>> paths = {{0, 1}};
  for (int echo = 0; echo < kEchoCount; ++echo) {
    const float lateness = random.uniform(0.03F, 1);
    paths.emplace_back(static_cast<std::size_t>(lateness * kLongestEchoSamples),
                       0.5F * std::exp(-3 * lateness));
  }
  std::vector<std::int16_t> samples(count);
  for (std::size_t i = 0; i < count; ++i) {
    float sum = 0;
    for (const auto& [delay, gain] : paths) sum += gain * direct[kLongestEchoSamples + i - delay];
    const float heard = sum / std::max(distance_m, 2.0F) + kHissSigma * random.normal();
    samples[i] = static_cast<std::int16_t>(std::lround(32767 * std::clamp(heard, -1.0F, 1.0F)));
  }
  return samples;
}

}  // namespace telemesh
