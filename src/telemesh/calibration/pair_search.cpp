#include "telemesh/calibration/pair_search.h"

#include <Eigen/Cholesky>
#include <numbers>

namespace telemesh {
namespace {

constexpr int kHeadings = 24;
constexpr std::size_t kPolishedTrials = 5;
constexpr std::size_t kScoredPoints = 1000;
constexpr float kAgreeingGapM = 0.008F;
constexpr double kConflictCost = 3;
constexpr std::array<MatchOptions, 6> kRoughSteps = {
    {{0.2F, 150}, {0.14F, 150}, {0.1F, 150}, {0.07F, 200}, {0.05F, 200}, {0.04F, 200}}};
constexpr MatchOptions kPolishingStep = {0.03F, 700};
constexpr int kPolishingSteps = 8;

struct PairTrial {
  Eigen::Isometry3d world_from_first;
  double agreement = 0;
};

/// Works in the second camera's upright frame.
class PairAligner {
 public:
  PairAligner(const Scans& first, const Scans& second, const Eigen::Isometry3d& world_from_second,
              bool is_on_floor)
      : pair_{first, second, {}, world_from_second},
        center_(world_from_second * mean_centroid(second)),
        is_on_floor_(is_on_floor) {}

  void draw_closer(PairTrial& trial, std::span<const MatchOptions> steps) {
    for (const MatchOptions& options : steps) {
      pair_.world_from_first = trial.world_from_first;
      const TwistEquations forward = match_depth(pair_, center_, options);
      const TwistEquations backward = match_depth(pair_.reversed(), center_, options);
      TwistMatrix stiffness = forward.stiffness + backward.stiffness;
      const double scale = stiffness.trace() + 1;
      stiffness.diagonal().array() += 5e-4 * scale;
      if (is_on_floor_) {
        // The floor has settled both tilts and the height.
        for (const int settled : {0, 2, 4}) stiffness(settled, settled) += 10 * scale;
      }
      const Twist twist = stiffness.ldlt().solve(forward.pull - backward.pull);
      trial.world_from_first = motion_of(twist, center_) * trial.world_from_first;
    }
    pair_.world_from_first = trial.world_from_first;
    trial.agreement = agreement_of(pair_);
  }

  [[nodiscard]] bool is_same(const PairTrial& a, const PairTrial& b) const {
    const Eigen::Isometry3d change = a.world_from_first * b.world_from_first.inverse();
    return Eigen::AngleAxisd(change.linear()).angle() < 0.06 &&
           (change * center_ - center_).norm() < 0.03;
  }

 private:
  ScanPair pair_;
  Eigen::Vector3d center_;
  bool is_on_floor_;
};

/// The mean of the body's middle in the first camera, over the instants that the other saw too.
std::optional<Eigen::Vector3d> shared_middle(const Scans& own, const Scans& other) {
  Eigen::Vector4d sum = Eigen::Vector4d::Zero();
  for (std::size_t t = 0; t < own.size(); ++t) {
    if (!own[t].empty() && !other[t].empty()) sum += body_middle(own[t]).homogeneous();
  }
  if (sum.w() == 0) return std::nullopt;
  return sum.head<3>() / sum.w();
}

}  // namespace

double agreement_of(const ScanPair& pair) {
  const float tolerance_m =
      kAgreeingGapM + std::hypot(typical_noise_m(pair.first), typical_noise_m(pair.second));
  double sum = 0;
  double count = 1;
  for (const ScanPair& way : {pair, pair.reversed()}) {
    for (const float gap_m : hear_testimony(way, kScoredPoints).gaps_m) {
      if (gap_m == Testimony::kSeenPast) sum -= kConflictCost;
      // A surface that comes near and misses speaks against the poses.
      if (gap_m >= 0) sum += std::max(1 - gap_m / tolerance_m, -0.5F);
      ++count;
    }
  }
  return sum / count;
}

std::vector<Eigen::Isometry3d> search_pair(const Scans& first, const Stance& first_stance,
                                           const Scans& second, const Stance& second_stance,
                                           const std::optional<Eigen::Isometry3d>& hint) {
  const std::optional<Eigen::Vector3d> first_middle = shared_middle(first, second);
  if (!first_middle) return {};
  const Eigen::Isometry3d& world_from_second = second_stance.upright_from_depth;
  const Eigen::Vector3d middle = world_from_second * *shared_middle(second, first);
  const bool is_on_floor = first_stance.floor && second_stance.floor;
  const int ways_up = first_stance.is_up_sure && second_stance.is_up_sure ? 1 : 2;

  std::vector<PairTrial> trials;
  if (hint) trials.push_back({world_from_second * *hint});
  for (int way = 0; way < ways_up; ++way) {
    for (int heading = 0; heading < kHeadings; ++heading) {
      Eigen::Isometry3d pose =
          Eigen::AngleAxisd(2 * std::numbers::pi * heading / kHeadings, Eigen::Vector3d::UnitY()) *
          Eigen::AngleAxisd(std::numbers::pi * way, Eigen::Vector3d::UnitX()) *
          first_stance.upright_from_depth;
      Eigen::Vector3d shift = middle - pose * *first_middle;
      if (is_on_floor) shift.y() = 0;
      trials.push_back({pose.pretranslate(shift)});
    }
  }
  PairAligner aligner(first, second, world_from_second, is_on_floor);
  for (PairTrial& trial : trials) aligner.draw_closer(trial, kRoughSteps);
  std::ranges::stable_sort(trials, std::greater(), &PairTrial::agreement);

  const std::vector<MatchOptions> polishing(kPolishingSteps, kPolishingStep);
  std::vector<PairTrial> distinct;
  std::vector<Eigen::Isometry3d> poses;
  for (PairTrial trial : trials) {
    if (distinct.size() == kPolishedTrials) break;
    if (std::ranges::any_of(distinct, [&](const auto& d) { return aligner.is_same(d, trial); })) {
      continue;
    }
    distinct.push_back(trial);
    aligner.draw_closer(trial, polishing);
    poses.push_back(world_from_second.inverse() * trial.world_from_first);
  }
  return poses;
}

}  // namespace telemesh
