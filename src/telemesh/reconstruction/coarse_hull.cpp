#include "telemesh/reconstruction/coarse_hull.h"

namespace telemesh {
namespace {

constexpr float kLargestHullReachM = 5;

bool is_in_all_masks(std::span<const Projector> projectors, std::span<const CameraFrame> frames,
                     const Eigen::Vector3f& point) {
  std::size_t looking = 0;
  std::size_t seeing = 0;
  for (std::size_t k = 0; k < projectors.size(); ++k) {
    if (frames[k].mask.empty()) continue;
    ++looking;
    const std::optional<Eigen::Vector3f> pixel = projectors[k].project_inside(point);
    if (!pixel) continue;
    if (!is_masked(frames[k].mask(round_to_int(pixel->x()), round_to_int(pixel->y()))))
      return false;
    ++seeing;
  }
  return seeing >= 2 && 4 * seeing >= 3 * looking;
}

}  // namespace

void find_coarse_hull(std::span<const Projector> projectors, std::span<const CameraFrame> frames,
                      std::vector<Eigen::Vector3f>& points) {
  // The middle of the stage is the point nearest to all optical axes.
  Eigen::Matrix3f across = 1e-4F * Eigen::Matrix3f::Identity();
  Eigen::Vector3f sum = Eigen::Vector3f::Zero();
  for (const Projector& projector : projectors) {
    const Eigen::Vector3f forward = projector.viewpoint().forward();
    const Eigen::Matrix3f own = Eigen::Matrix3f::Identity() - forward * forward.transpose();
    across += own;
    sum += own * projector.viewpoint().center();
  }
  const Eigen::Vector3f middle = across.inverse() * sum;
  float reach_m = 1.5F;
  for (const Projector& projector : projectors) {
    reach_m = std::max(reach_m, 0.7F * (projector.viewpoint().center() - middle).norm());
  }
  const auto steps = static_cast<int>(std::min(reach_m, kLargestHullReachM) / kCoarseHullStepM);
  points.clear();
  for (int z = -steps; z <= steps; ++z) {
    for (int y = -steps; y <= steps; ++y) {
      for (int x = -steps; x <= steps; ++x) {
        const Eigen::Vector3f point =
            middle + kCoarseHullStepM * Eigen::Vector3i(x, y, z).cast<float>();
        if (is_in_all_masks(projectors, frames, point)) points.push_back(point);
      }
    }
  }
}

}  // namespace telemesh
