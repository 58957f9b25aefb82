#pragma once

#include <vector>

#include "telemesh/calibration/scan.h"

/// Comparing what two posed cameras saw at the same instants.
namespace telemesh {

/// A small motion: a rotation vector about some centre, and then a translation.
using Twist = Eigen::Matrix<double, 6, 1>;
using TwistMatrix = Eigen::Matrix<double, 6, 6>;

Eigen::Isometry3d motion_of(const Twist& twist, const Eigen::Vector3d& center);

/// Two cameras. The first one's points are compared with the second one's surface.
struct ScanPair {
  const Scans& first;
  const Scans& second;
  Eigen::Isometry3d world_from_first;
  Eigen::Isometry3d world_from_second;

  [[nodiscard]] ScanPair reversed() const {
    return {second, first, world_from_second, world_from_first};
  }
};

/// Least squares for the twist x of one body against another: `stiffness * x = pull`. The weights
/// are inverse variances.
struct TwistEquations {
  TwistMatrix stiffness = TwistMatrix::Zero();
  Twist pull = Twist::Zero();
  /// `stiffness` without the part that is only the normals' noise, which makes even a ball seem to
  /// resist turning.
  TwistMatrix true_stiffness = TwistMatrix::Zero();

  /// A point at `arm` from the centre lies `gap_m` too far along a direction that is known exactly.
  void add(const Eigen::Vector3d& arm, const Eigen::Vector3d& direction, double gap_m,
           double weight);
};

struct MatchOptions {
  /// Points further apart are no match.
  float reach_m = 0.02F;
  /// How many of the first camera's points to try, over all instants.
  std::size_t point_count = 10'000;
  /// Whether points are also pressed into the second camera's outline.
  bool uses_outline = false;
};

/// The symmetric point-to-plane objective, with robust weights, for a twist of
/// the first camera about `center`. At a short reach, markings hold the surfaces from sliding too.
TwistEquations match_depth(const ScanPair& pair, const Eigen::Vector3d& center,
                           const MatchOptions& options);

/// What the second camera says about each of a sample of the first one's points.
struct Testimony {
  /// The distance to its surface, or kUnseen, or kSeenPast. The sample depends on the first camera
  /// alone.
  std::vector<float> gaps_m;

  static constexpr float kUnseen = -1;
  static constexpr float kSeenPast = -2;
};

Testimony hear_testimony(const ScanPair& pair, std::size_t point_count);

}  // namespace telemesh
