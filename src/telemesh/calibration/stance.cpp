#include "telemesh/calibration/stance.h"

#include <Eigen/Eigenvalues>

#include "telemesh/core/statistics.h"

namespace telemesh {
namespace {

constexpr std::size_t kStancePoints = 1500;
constexpr double kSkinToMiddleM = 0.08;
// A camera may not see the legs, but nobody floats higher than this.
constexpr float kHighestFeetM = 0.9F;

/// It points to the end that is nearer to the centroid: a trunk shows more than legs do.
Eigen::Vector3d long_axis_of(const Scans& scans) {
  Eigen::Matrix3d scatter = Eigen::Matrix3d::Zero();
  std::vector<Eigen::Vector3d> offsets;
  for (const Scan& scan : scans) {
    if (scan.empty()) continue;
    const Eigen::Vector3f centroid = scan.centroid();
    for (const Surfel& surfel : scan.sample(kStancePoints)) {
      offsets.emplace_back((surfel.position - centroid).cast<double>());
      scatter += offsets.back() * offsets.back().transpose();
    }
  }
  Eigen::SelfAdjointEigenSolver<Eigen::Matrix3d> solver;
  const Eigen::Vector3d axis = solver.computeDirect(scatter).eigenvectors().col(2);
  double skew = 0;
  for (const Eigen::Vector3d& offset : offsets) skew += std::pow(axis.dot(offset), 3);
  return skew > 0 ? Eigen::Vector3d(-axis) : axis;
}

}  // namespace

Eigen::Vector3d body_middle(const Scan& scan) {
  const Eigen::Vector3d centroid = scan.centroid().cast<double>();
  return centroid + kSkinToMiddleM * centroid.normalized();
}

float lowest_above(const Scans& scans, const Plane& plane) {
  std::vector<float> heights_m;
  for (const Scan& scan : scans) {
    for (const Surfel& surfel : scan.sample(kStancePoints)) {
      heights_m.push_back(plane.signedDistance(surfel.position));
    }
  }
  return quantile(std::move(heights_m), 0.002);
}

Stance find_stance(const FirstGuess& evidence, std::size_t camera, const Scans& scans) {
  const Eigen::Vector3d axis = long_axis_of(scans);
  const Eigen::Vector3d middle = mean_centroid(scans);
  Stance stance;
  float nearest_m = kHighestFeetM;
  for (const Eigen::Vector3d& up : {axis, Eigen::Vector3d(-axis), Eigen::Vector3d(0, -1, -0.3)}) {
    std::optional<FloorView> floor = find_floor(evidence, camera, up.normalized());
    const float gap_m = floor ? std::abs(lowest_above(scans, floor->plane)) : kHighestFeetM;
    if (gap_m >= nearest_m) continue;
    nearest_m = gap_m;
    stance.floor = std::move(floor);
  }
  if (stance.floor) {
    const Plane& plane = stance.floor->plane;
    stance.upright_from_depth = upright_from(plane.normal().cast<double>(),
                                             plane.projection(middle.cast<float>()).cast<double>());
  } else {
    stance.is_up_sure = std::abs(axis.y()) > std::abs(axis.x());
    const bool is_reversed = stance.is_up_sure && axis.y() > 0;
    stance.upright_from_depth = upright_from(is_reversed ? Eigen::Vector3d(-axis) : axis, middle);
  }
  return stance;
}

}  // namespace telemesh
