#include "telemesh/capture/movement_alignment.h"

#include <map>

#include "telemesh/capture/height_profile.h"
#include "telemesh/capture/peak.h"
#include "telemesh/core/statistics.h"
#include "telemesh/io/footage.h"

namespace telemesh {
namespace {

constexpr std::size_t kLeastTraceFrames = 15;
constexpr std::size_t kMostProbedFrames = 150;
constexpr std::size_t kProbesInFrame = 400;
/// A surface moves if it is gone this many frames before or after.
constexpr std::size_t kProbeReach = 3;
constexpr int kSeenThroughMm = 20;
constexpr double kLeastPosedStrength = 0.3;
constexpr double kLeastUnposedStrength = 0.25;

struct LagScore {
  double offset_us = 0;
  double score = 0;
};

/// Sums over pairs of frames, by the offset that would make them simultaneous, in whole periods.
template <typename Sums>
class LagTable {
 public:
  LagTable(const MovementTrace& reference, const MovementTrace& other)
      : reference_us_(reference.times_us()),
        other_us_(other.times_us()),
        period_us_(std::max(frame_period_us(reference_us_), frame_period_us(other_us_))) {}

  Sums& at(std::size_t reference_frame, std::size_t other_frame) {
    const auto lag_us = static_cast<double>((reference_us_[reference_frame] - reference_us_[0]) -
                                            (other_us_[other_frame] - other_us_[0]));
    Bin& bin = bins_[std::llround(lag_us / static_cast<double>(period_us_))];
    ++bin.pairs;
    bin.lags_us += lag_us;
    return bin.sums;
  }

  /// Offsets count from that at which the two start together.
  template <typename Score>
  [[nodiscard]] std::vector<LagScore> curve(Score score) const {
    double most_pairs = 0;
    for (const auto& [lag, bin] : bins_) most_pairs = std::max(most_pairs, bin.pairs);
    std::vector<LagScore> scores;
    for (const auto& [lag, bin] : bins_) {
      if (3 * bin.pairs < most_pairs) continue;
      scores.push_back({bin.lags_us / bin.pairs, score(bin.sums)});
    }
    return scores;
  }

 private:
  struct Bin {
    double pairs = 0;
    double lags_us = 0;
    Sums sums;
  };
  std::span<const std::int64_t> reference_us_;
  std::span<const std::int64_t> other_us_;
  std::int64_t period_us_;
  std::map<std::int64_t, Bin> bins_;
};

struct SeenThrough {
  double probes = 0;
  double misses = 0;
};

/// Looks for `seer`'s moving points in every frame of `witness`.
template <typename SumsOf>
void probe_movement(const MovementTrace& seer, const MovementTrace& witness, SumsOf sums_of) {
  const Projector projector(witness.viewpoint());
  const Eigen::Isometry3f world_from_seer = seer.viewpoint().camera_from_world.inverse();
  const std::size_t frames = seer.times_us().size();
  for (std::size_t i = 0; i < frames; i += 1 + (frames - 1) / kMostProbedFrames) {
    std::vector<Eigen::Vector3i> probes;
    std::vector<Eigen::Vector3f> points = seer.points_gone(i, i - std::min(i, kProbeReach));
    std::ranges::copy(seer.points_gone(i, std::min(i + kProbeReach, frames - 1)),
                      std::back_inserter(points));
    for (std::size_t p = 0; p < points.size(); p += 1 + points.size() / kProbesInFrame) {
      const Eigen::Vector3f point = world_from_seer * points[p];
      if (const std::optional<Eigen::Vector3f> pixel = projector.project_inside(point)) {
        probes.emplace_back(round_to_int(pixel->x()), round_to_int(pixel->y()),
                            round_to_int(1000 * pixel->z()) + kSeenThroughMm);
      }
    }
    for (std::size_t j = 0; j < witness.times_us().size(); ++j) {
      const DepthImage& depth = witness.depth_mm(j);
      SeenThrough& sums = sums_of(i, j);
      sums.probes += static_cast<double>(probes.size());
      sums.misses += static_cast<double>(std::ranges::count_if(
          probes, [&](const Eigen::Vector3i& p) { return depth(p.x(), p.y()) > p.z(); }));
    }
  }
}

std::vector<LagScore> posed_curve(const MovementTrace& reference, const MovementTrace& other) {
  LagTable<SeenThrough> table(reference, other);
  probe_movement(reference, other, [&](auto i, auto j) -> auto& { return table.at(i, j); });
  probe_movement(other, reference, [&](auto i, auto j) -> auto& { return table.at(j, i); });
  // The constant keeps a handful of probes from looking like a perfect match.
  std::vector<LagScore> curve = table.curve(
      [](const SeenThrough& sums) { return (sums.misses + 100) / (sums.probes + 100); });
  std::vector<double> shares(curve.size());
  std::ranges::transform(curve, shares.begin(), &LagScore::score);
  const double usual = median(std::move(shares));
  for (LagScore& lag : curve) lag.score = 1 - lag.score / usual;
  return curve;
}

/// Of vectors. For complex ones, it is that after the best turn of all by one angle.
template <typename Scalar>
struct VectorCorrelation {
  double aa = 0;
  double bb = 0;
  Scalar ab = 0;

  void add(const auto& a, const auto& b) {
    const float of_a = a.squaredNorm();
    const float of_b = b.squaredNorm();
    if (of_a == 0 || of_b == 0) return;
    aa += of_a;
    bb += of_b;
    ab += a.dot(b);
  }

  [[nodiscard]] Scalar value() const { return aa == 0 ? Scalar() : ab / std::sqrt(aa * bb); }
};

struct ProfileCorrelation {
  double count = 0;
  VectorCorrelation<double> outline;
  VectorCorrelation<std::complex<double>> sway;
};

std::vector<LagScore> unposed_curve(const MovementTrace& reference, const MovementTrace& other) {
  const HeightProfiles a = height_profiles(reference);
  const HeightProfiles b = height_profiles(other);
  LagTable<ProfileCorrelation> table(reference, other);
  for (Eigen::Index i = 0; i < a.outline.cols(); ++i) {
    for (Eigen::Index j = 0; j < b.outline.cols(); ++j) {
      ProfileCorrelation& sums = table.at(i, j);
      ++sums.count;
      sums.outline.add(a.outline.col(i), b.outline.col(j));
      sums.sway.add(a.sway.col(i), b.sway.col(j));
    }
  }
  return table.curve([](const ProfileCorrelation& sums) {
    // Less what chance gives to so few frames.
    return (sums.outline.value() + std::abs(sums.sway.value())) / 2 - 1 / std::sqrt(sums.count);
  });
}

}  // namespace

std::optional<MovementMatch> align_movements(const MovementTrace& reference,
                                             const MovementTrace& other) {
  if (std::min(reference.times_us().size(), other.times_us().size()) < kLeastTraceFrames)
    return std::nullopt;
  const bool is_posed = reference.is_posed() && other.is_posed();
  const std::vector<LagScore> curve =
      is_posed ? posed_curve(reference, other) : unposed_curve(reference, other);
  if (curve.empty()) return std::nullopt;
  const double best = std::ranges::max(curve, {}, &LagScore::score).score;
  const double least = std::max(0.9 * best, is_posed ? kLeastPosedStrength : kLeastUnposedStrength);
  std::vector<std::size_t> peaks;
  for (std::size_t i = 1; i + 1 < curve.size(); ++i) {
    const double score = curve[i].score;
    if (score >= least && score > curve[i - 1].score && score >= curve[i + 1].score)
      peaks.push_back(i);
  }
  if (peaks.empty()) return std::nullopt;
  const std::size_t at =
      std::ranges::min(peaks, {}, [&](std::size_t i) { return std::abs(curve[i].offset_us); });
  const double step_us = (curve[at + 1].offset_us - curve[at - 1].offset_us) / 2;
  const double shift = peak_shift(curve[at - 1].score, curve[at].score, curve[at + 1].score);
  return MovementMatch{reference.times_us()[0] - other.times_us()[0] +
                           std::llround(curve[at].offset_us + shift * step_us),
                       std::llround(step_us * (is_posed ? 0.4 : 1)), curve[at].score,
                       peaks.size() > 1};
}

}  // namespace telemesh
