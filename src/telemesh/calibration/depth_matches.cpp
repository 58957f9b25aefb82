#include "telemesh/calibration/depth_matches.h"

namespace telemesh {
namespace {

// Up to this reach, a point's match is on its own ray.
constexpr float kReachAlongRayM = 0.035F;
constexpr float kLeastFacing = 0.15F;
constexpr float kLeastNormalAgreement = 0.7F;
// A depth camera's errors are alike over a patch of this size, and there about this large.
constexpr float kIndependentPatchM2 = 0.0025F;
constexpr float kPatchSigmaM = 0.003F;
constexpr float kScalePerReach = 0.6F;
// A marking counts by half where its contrast changes this fast.
constexpr float kClearMarkingPerM = 4;
constexpr float kMarkingScaleM = 0.005F;
// Depth errs smoothly, in ways that turn a camera; markings do not. So they count for more.
constexpr float kMarkingWeight = 8;
constexpr float kWidestGapM = 0.04F;
constexpr float kSeenPastMarginM = 0.015F;

Surfel moved_surfel(const Eigen::Isometry3f& motion, const Surfel& surfel) {
  return {motion * surfel.position,
          motion.linear() * surfel.normal,
          {surfel.marking.contrast, motion.linear() * surfel.marking.gradient}};
}

/// The cosine of the angle at which the camera at the origin sees a surfel.
float facing_of(const Surfel& surfel) { return -surfel.normal.dot(surfel.position.normalized()); }

bool is_same_spot(const Surfel& own, const Surfel* other, float reach_m) {
  return other != nullptr && own.normal.dot(other->normal) > kLeastNormalAgreement &&
         (own.position - other->position).squaredNorm() < reach_m * reach_m;
}

float gap_between(const Surfel& own, const Surfel& other) {
  return (own.normal + other.normal).normalized().dot(own.position - other.position);
}

/// Geman and McClure's.
float robust_weight(float gap_m, float scale_m) {
  const float softness = 1 + gap_m * gap_m / (scale_m * scale_m);
  return 1 / (softness * softness);
}

/// How far a point lies along the surface from where its marking belongs.
struct Slip {
  Eigen::Vector3f direction;
  float length_m;
  float trust;
};

std::optional<Slip> slip_between(const Surfel& own, const Surfel& other) {
  const float likeness = own.marking.gradient.dot(other.marking.gradient);
  if (likeness <= 0) return std::nullopt;
  const Eigen::Vector3f gradient = (own.marking.gradient + other.marking.gradient) / 2;
  const float length_m = (other.marking.contrast + gradient.dot(own.position - other.position) -
                          own.marking.contrast) /
                         gradient.norm();
  const float clarity = likeness / (gradient.squaredNorm() + kClearMarkingPerM * kClearMarkingPerM);
  return Slip{
      gradient.normalized(), length_m,
      kMarkingWeight * clarity / (1 + length_m * length_m / (kMarkingScaleM * kMarkingScaleM))};
}

Twist lever_of(const Eigen::Vector3d& arm, const Eigen::Vector3d& direction) {
  Twist lever;
  lever.head<3>() = arm.cross(direction);
  lever.tail<3>() = direction;
  return lever;
}

}  // namespace

Eigen::Isometry3d motion_of(const Twist& twist, const Eigen::Vector3d& center) {
  Eigen::Isometry3d motion = Eigen::Isometry3d::Identity();
  const Eigen::Vector3d turn = twist.head<3>();
  if (turn.norm() > 0) motion.linear() = Eigen::AngleAxisd(turn.norm(), turn.normalized()).matrix();
  motion.translation() = center + twist.tail<3>() - motion.linear() * center;
  return motion;
}

void TwistEquations::add(const Eigen::Vector3d& arm, const Eigen::Vector3d& direction, double gap_m,
                         double weight) {
  const Twist lever = lever_of(arm, direction);
  const TwistMatrix spring = weight * lever * lever.transpose();
  stiffness += spring;
  true_stiffness += spring;
  pull -= weight * gap_m * lever;
}

TwistEquations match_depth(const ScanPair& pair, const Eigen::Vector3d& center,
                           const MatchOptions& options) {
  const Eigen::Isometry3f second_from_first =
      (pair.world_from_second.inverse() * pair.world_from_first).cast<float>();
  const Eigen::Matrix3d to_world = pair.world_from_second.linear();
  const Eigen::Vector3d offset = pair.world_from_second.translation() - center;
  const bool is_along_ray = options.reach_m <= kReachAlongRayM;
  TwistEquations equations;
  TwistEquations hints;
  TwistMatrix noise_stiffness = TwistMatrix::Zero();
  for (std::size_t t = 0; t < pair.first.size(); ++t) {
    const Scan& first = pair.first[t];
    const Scan& second = pair.second[t];
    if (first.empty() || second.empty()) continue;
    const std::span<const Surfel> sample =
        first.sample(options.point_count / pair.first.size() + 1);
    const float noise_m = std::hypot(first.noise_m(), second.noise_m());
    const float reach_m = options.reach_m + 2 * noise_m;
    const float scale_m = kScalePerReach * options.reach_m + noise_m;
    const float sample_weight = first.area_m2() / static_cast<float>(sample.size()) /
                                kIndependentPatchM2 / (kPatchSigmaM * kPatchSigmaM);
    for (const Surfel& surfel : sample) {
      const Surfel own = moved_surfel(second_from_first, surfel);
      const Eigen::Vector3d arm = to_world * own.position.cast<double>() + offset;
      const std::optional<Overhang> overhang =
          options.uses_outline ? second.outline().overhang_of(own.position) : std::nullopt;
      if (overhang && overhang->length_m < reach_m) {
        hints.add(arm, to_world * overhang->direction.cast<double>(), overhang->length_m,
                  sample_weight * robust_weight(overhang->length_m, scale_m));
      }
      if (facing_of(own) < kLeastFacing) continue;
      const Surfel* other =
          is_along_ray ? second.along_ray(own.position) : &second.near(own.position);
      if (!is_same_spot(own, other, reach_m)) continue;
      const float gap_m = gap_between(own, *other);
      const double weight =
          sample_weight *
          std::sqrt(std::max(std::min(facing_of(surfel), facing_of(*other)), 0.0F)) *
          robust_weight(gap_m, scale_m);
      const Twist mean = lever_of(arm, to_world * (own.normal + other->normal).cast<double>() / 2);
      const Twist half = lever_of(arm, to_world * (own.normal - other->normal).cast<double>() / 2);
      equations.stiffness.noalias() += (weight * mean) * mean.transpose();
      noise_stiffness.noalias() += (weight * half) * half.transpose();
      equations.pull -= weight * gap_m * mean;
      if (const std::optional<Slip> slip = slip_between(own, *other); slip && is_along_ray) {
        hints.add(arm, to_world * slip->direction.cast<double>(), slip->length_m,
                  weight * slip->trust);
      }
    }
  }
  equations.true_stiffness = equations.stiffness - noise_stiffness;
  // Markings seem to match a little at any pose, and outlines hold one way only, so neither vouches
  // for anything.
  equations.stiffness += hints.stiffness;
  equations.pull += hints.pull;
  return equations;
}

Testimony hear_testimony(const ScanPair& pair, std::size_t point_count) {
  const Eigen::Isometry3f second_from_first =
      (pair.world_from_second.inverse() * pair.world_from_first).cast<float>();
  Testimony testimony;
  for (std::size_t t = 0; t < pair.first.size(); ++t) {
    const Scan& second = pair.second[t];
    const float noise_m = std::hypot(pair.first[t].noise_m(), second.noise_m());
    for (const Surfel& surfel : pair.first[t].sample(point_count / pair.first.size() + 1)) {
      float& gap_m = testimony.gaps_m.emplace_back(Testimony::kUnseen);
      if (second.empty()) continue;
      const Surfel own = moved_surfel(second_from_first, surfel);
      if (second.sees_past(own.position, kSeenPastMarginM + 2 * noise_m)) {
        gap_m = Testimony::kSeenPast;
      } else if (const Surfel* other = second.along_ray(own.position);
                 is_same_spot(own, other, kWidestGapM + 2 * noise_m)) {
        gap_m = std::abs(gap_between(own, *other));
      }
    }
  }
  return testimony;
}

}  // namespace telemesh
