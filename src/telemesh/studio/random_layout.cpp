#include "telemesh/studio/random_layout.h"

#include <numbers>

#include "telemesh/core/random.h"
#include "telemesh/geometry/viewpoint.h"

namespace telemesh {

std::vector<Eigen::Isometry3d> random_layout(int camera_count, std::uint64_t seed) {
  constexpr double kDegree = std::numbers::pi / 180;
  Random random(seed);
  const double first_deg = random.uniform(0, 360);
  std::vector<Eigen::Isometry3d> poses;
  for (int k = 0; k < camera_count; ++k) {
    const double place = k + static_cast<double>(random.uniform(-1, 1)) / 3;
    const double angle = (first_deg + 360 * place / camera_count) * kDegree;
    const double radius_m = random.uniform(2, 3);
    const Eigen::Vector3d eye(radius_m * std::sin(angle), random.uniform(0.8F, 2.2F),
                              radius_m * std::cos(angle));
    Eigen::Vector3d target(0, 0.9, 0);
    for (double& coordinate : target) coordinate += random.uniform(-0.15F, 0.15F);
    double roll_deg = random.uniform(-5, 5);
    if (random.index(5) == 0) roll_deg += random.index(2) == 0 ? 90 : -90;
    poses.push_back(world_from_camera_looking_at(eye, target) *
                    Eigen::AngleAxisd(roll_deg * kDegree, Eigen::Vector3d::UnitZ()));
    std::swap(poses.back(), poses[random.index(poses.size())]);
  }
  return poses;
}

}  // namespace telemesh
