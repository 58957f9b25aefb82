#include "telemesh/calibration/verification.h"

#include <fmt/format.h>

#include "telemesh/calibration/depth_matches.h"
#include "telemesh/core/statistics.h"

namespace telemesh {
namespace {

constexpr std::size_t kVerifiedPoints = 6000;
constexpr double kLargestResidualM = 0.005;
constexpr double kLargestConflictShare = 0.01;
// Noise beyond this puts points into empty space by itself.
constexpr double kHarmlessNoiseM = 0.003;
// Less than this is the rim of a surface, and says nothing.
constexpr double kLeastJudgedOverlap = 0.02;

/// Every camera's testimony on every other's points.
class Hearing {
 public:
  Hearing(std::span<const Scans> scans, std::span<const Eigen::Isometry3d> poses,
          Executor& executor)
      : count_(scans.size()), testimonies_(count_ * count_) {
    executor.for_each(testimonies_.size(), [&](std::size_t i) {
      const std::size_t a = i / count_;
      const std::size_t b = i % count_;
      if (a == b) return;
      testimonies_[i] = hear_testimony({scans[a], scans[b], poses[a], poses[b]}, kVerifiedPoints);
    });
  }

  [[nodiscard]] CameraFit fit_of(std::size_t camera, std::span<const std::size_t> jury) const {
    CameraFit fit;
    std::vector<float> gaps_m;
    std::vector<bool> is_shared;
    double witnesses = 0;
    for (const std::size_t other : jury) {
      if (other == camera) continue;
      const std::vector<float>& own = testimonies_[camera * count_ + other].gaps_m;
      is_shared.resize(own.size());
      for (std::size_t i = 0; i < own.size(); ++i) {
        if (own[i] < 0) continue;
        gaps_m.push_back(own[i]);
        is_shared[i] = true;
      }
      fit.conflict_share += (share_seen_past(camera, other) + share_seen_past(other, camera)) / 2;
      ++witnesses;
    }
    fit.conflict_share /= std::max(witnesses, 1.0);
    if (gaps_m.empty()) return fit;
    fit.overlap_share = static_cast<double>(std::ranges::count(is_shared, true)) /
                        static_cast<double>(is_shared.size());
    fit.residual_m = median(std::move(gaps_m));
    return fit;
  }

 private:
  [[nodiscard]] double share_seen_past(std::size_t camera, std::size_t witness) const {
    const std::vector<float>& gaps_m = testimonies_[camera * count_ + witness].gaps_m;
    return static_cast<double>(std::ranges::count(gaps_m, Testimony::kSeenPast)) /
           std::max(static_cast<double>(gaps_m.size()), 1.0);
  }

  std::size_t count_;
  std::vector<Testimony> testimonies_;
};

/// Above 1 is too much.
double discord_of(const CameraFit& fit, double noise_m) {
  const double residual_m = fit.overlap_share < kLeastJudgedOverlap ? 0 : fit.residual_m;
  const double noisiness = std::max(noise_m / kHarmlessNoiseM, 1.0);
  return std::max(residual_m / (kLargestResidualM + noise_m),
                  fit.conflict_share / (kLargestConflictShare * noisiness * noisiness));
}

std::string discord_text(const CameraFit& fit) {
  return fmt::format(
      "disagrees with the other cameras: its surface is {:.1f} mm from theirs, and {:.1f} % of the "
      "points lie where a camera sees empty space",
      1000 * fit.residual_m, 100 * fit.conflict_share);
}

}  // namespace

std::vector<CameraFit> verify_poses(std::span<const Scans> scans,
                                    std::span<const Eigen::Isometry3d> world_from_depth,
                                    Executor& executor) {
  const Hearing hearing(scans, world_from_depth, executor);
  std::vector<CameraFit> fits(scans.size());
  std::vector<std::size_t> jury;
  double noise_m = 0;
  for (std::size_t k = 0; k < scans.size(); ++k) {
    if (!is_blind(scans[k])) jury.push_back(k);
    noise_m = std::max<double>(noise_m, typical_noise_m(scans[k]));
  }
  while (jury.size() > 1) {
    for (const std::size_t k : jury) fits[k] = hearing.fit_of(k, jury);
    const std::size_t worst =
        std::ranges::max(jury, {}, [&](std::size_t k) { return discord_of(fits[k], noise_m); });
    if (discord_of(fits[worst], noise_m) <= 1) break;
    // Of two, either may be the wrong one.
    const std::vector<std::size_t> blamed = jury.size() == 2 ? jury : std::vector{worst};
    for (const std::size_t k : blamed) {
      fits[k].fault = discord_text(fits[k]);
      std::erase(jury, k);
    }
  }
  return fits;
}

}  // namespace telemesh
