#pragma once

#include <cmath>
#include <cstddef>
#include <cstdint>
#include <numbers>

namespace telemesh {

/// A seeded generator (SplitMix64). The standard library's distributions differ between its
/// implementations; these do not.
class Random {
 public:
  explicit Random(std::uint64_t seed) : state_(seed) {}

  /// An independent generator for one part of a job, such as a frame or a row, so that parts can
  /// be made in any order.
  [[nodiscard]] Random fork(std::uint64_t part) const {
    return Random(Random(state_ ^ Random(part).next()).next());
  }

  std::uint64_t next() {
    std::uint64_t z = state_ += 0x9E3779B97F4A7C15ULL;
    z = (z ^ (z >> 30)) * 0xBF58476D1CE4E5B9ULL;
    z = (z ^ (z >> 27)) * 0x94D049BB133111EBULL;
    return z ^ (z >> 31);
  }

  /// In [0, count).
  std::size_t index(std::size_t count) { return static_cast<std::size_t>(next() % count); }

  /// In [0, 1).
  float uniform() { return static_cast<float>(next() >> 40) * 0x1p-24F; }
  float uniform(float low, float high) { return low + (high - low) * uniform(); }

  /// Mean 0, standard deviation 1.
  float normal() {
    const float radius = std::sqrt(-2 * std::log(1 - uniform()));
    return radius * std::cos(2 * std::numbers::pi_v<float> * uniform());
  }

 private:
  std::uint64_t state_;
};

}  // namespace telemesh
