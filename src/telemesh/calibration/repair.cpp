#include "telemesh/calibration/repair.h"

namespace telemesh {
namespace {

// Two good calibrations of real cameras put the subject this far apart.
constexpr double kUnmovedM = 0.01;

/// The root mean square distance between where two poses put a camera's points.
double displacement_m(const Scans& scans, const Eigen::Isometry3d& a, const Eigen::Isometry3d& b) {
  double sum = 0;
  double count = 0;
  for (const Scan& scan : scans) {
    for (const Surfel& surfel : scan.sample(100)) {
      const Eigen::Vector3d point = surfel.position.cast<double>();
      sum += (a * point - b * point).squaredNorm();
      ++count;
    }
  }
  return std::sqrt(sum / count);
}

}  // namespace

std::optional<KeptRig> find_unmoved_cameras(std::span<const Camera> earlier,
                                            std::span<const Eigen::Isometry3d> found,
                                            std::span<const Scans> scans) {
  KeptRig best{{}, Eigen::Isometry3d::Identity()};
  std::size_t posed = 0;
  for (std::size_t anchor = 0; anchor < earlier.size(); ++anchor) {
    if (!earlier[anchor].world_from_depth) continue;
    ++posed;
    KeptRig kept{{}, *earlier[anchor].world_from_depth * found[anchor].inverse()};
    for (std::size_t k = 0; k < earlier.size(); ++k) {
      const std::optional<Eigen::Isometry3d>& pose = earlier[k].world_from_depth;
      if (pose && displacement_m(scans[k], *pose, kept.earlier_from_found * found[k]) < kUnmovedM) {
        kept.unmoved.push_back(k);
      }
    }
    if (kept.unmoved.size() > best.unmoved.size()) best = kept;
  }
  if (best.unmoved.size() < 2 || 2 * best.unmoved.size() <= posed) return std::nullopt;
  return best;
}

}  // namespace telemesh
