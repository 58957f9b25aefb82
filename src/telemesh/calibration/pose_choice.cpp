#include "telemesh/calibration/pose_choice.h"

namespace telemesh {
namespace {

/// The next best pose must be worse by this share of a camera's points.
constexpr double kClearLead = 0.02;

/// The share of one scan's points that lie on what another scan sees, less twice the share that lie
/// where it sees empty space.
double room_agreement(const DepthScan& own, const DepthScan& other,
                      const Eigen::Isometry3d& other_from_own) {
  const Projector projector({other.lens, other_from_own.cast<float>()});
  const int stride = std::max(1, own.lens.width / 80);
  double sum = 0;
  int count = 0;
  for (int y = 0; y < own.lens.height; y += stride) {
    for (int x = 0; x < own.lens.width; x += stride) {
      if (own.normals(x, y).squaredNorm() == 0) continue;
      ++count;
      const auto pixel = projector.project_inside(own.points(x, y));
      if (!pixel) continue;
      const float seen_m = other.points(round_to_int(pixel->x()), round_to_int(pixel->y())).z();
      const float gap = (seen_m - pixel->z()) / pixel->z();
      if (std::abs(gap) < 0.04F) sum += 1;
      if (gap > 0.1F) sum -= 2;
    }
  }
  return sum / std::max(count, 1);
}

}  // namespace

std::vector<std::optional<Eigen::Isometry3d>> choose_poses(
    std::span<const DepthScan> scans, std::span<const std::vector<StructureFit>> fits) {
  std::vector<std::optional<Eigen::Isometry3d>> poses(scans.size());
  const auto surest = std::ranges::min_element(fits, {}, &std::vector<StructureFit>::size);
  for (std::size_t c = 0; c < scans.size(); ++c) {
    if (fits[c].size() == 1 || &fits[c] == &*surest) poses[c] = fits[c][0].camera_from_structure;
  }
  const auto agreement_of = [&](std::size_t c, const Eigen::Isometry3d& pose) {
    double sum = 0;
    for (std::size_t other = 0; other < scans.size(); ++other) {
      if (!poses[other]) continue;
      const Eigen::Isometry3d other_from_own = *poses[other] * pose.inverse();
      sum += room_agreement(scans[c], scans[other], other_from_own) +
             room_agreement(scans[other], scans[c], other_from_own.inverse());
    }
    return sum;
  };
  // The clearest choice is made first, and is then evidence for the others.
  while (true) {
    double clearest = kClearLead;
    std::optional<std::pair<std::size_t, Eigen::Isometry3d>> choice;
    for (std::size_t c = 0; c < scans.size(); ++c) {
      if (poses[c]) continue;
      std::vector<std::pair<double, const StructureFit*>> ranked;
      for (const StructureFit& fit : fits[c]) {
        ranked.emplace_back(agreement_of(c, fit.camera_from_structure), &fit);
      }
      std::ranges::sort(ranked, std::greater());
      if (ranked[0].first - ranked[1].first <= clearest) continue;
      clearest = ranked[0].first - ranked[1].first;
      choice = {c, ranked[0].second->camera_from_structure};
    }
    if (!choice) return poses;
    poses[choice->first] = choice->second;
  }
}

}  // namespace telemesh
