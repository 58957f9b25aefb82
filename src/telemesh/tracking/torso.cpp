#include "telemesh/tracking/torso.h"

#include <Eigen/Geometry>
#include <array>

namespace telemesh {
Eigen::Vector3f geometric_median(std::span<const Eigen::Vector3f> points) {
  constexpr int kRounds = 12;
  constexpr float kNearestM = 0.005F;
  Eigen::Vector3f center = Eigen::Vector3f::Zero();
  for (int round = 0; round < kRounds; ++round) {
    Eigen::Vector3f sum = Eigen::Vector3f::Zero();
    float total = 0;
    for (const Eigen::Vector3f& point : points) {
      const float weight = round == 0 ? 1 : 1 / std::max((point - center).norm(), kNearestM);
      sum += weight * point;
      total += weight;
    }
    center = sum / total;
  }
  return center;
}

std::optional<Torso> fit_torso(std::span<const Eigen::Vector3f> points, const Midline& spine,
                               float radius_m) {
  // A trunk is hardly longer than wide, so its long axis is taken from the middles of its halves.
  const Eigen::Vector3f chord = spine.front() - spine.back();
  const Eigen::Vector3f along = chord.normalized();
  std::vector<Eigen::Vector3f> near;
  std::array<Eigen::Vector4f, 2> halves{Eigen::Vector4f::Zero(), Eigen::Vector4f::Zero()};
  for (const Eigen::Vector3f& point : points) {
    const Eigen::Vector3f offset = point - spine.back();
    const float height_m = offset.dot(along);
    if (height_m < 0 || height_m > chord.norm() || (offset - height_m * along).norm() > radius_m)
      continue;
    near.push_back(point);
    halves[2 * height_m < chord.norm() ? 0 : 1] += point.homogeneous();
  }
  if (std::min(halves[0].w(), halves[1].w()) < 10) return std::nullopt;

  Torso torso;
  torso.up = (halves[1].hnormalized() - halves[0].hnormalized()).normalized();
  const Eigen::Vector3f center = (halves[0] + halves[1]).hnormalized();
  torso.shoulder_center = center + (spine.front() - center).dot(torso.up) * torso.up;

  Eigen::Matrix<float, 3, 2> level;
  level << torso.up.unitOrthogonal(), torso.up.cross(torso.up.unitOrthogonal());
  Eigen::Matrix2f scatter = Eigen::Matrix2f::Zero();
  for (const Eigen::Vector3f& point : near) {
    const Eigen::Vector2f flat = level.transpose() * (point - center);
    scatter += flat * flat.transpose();
  }
  const float angle = std::atan2(2 * scatter(0, 1), scatter(0, 0) - scatter(1, 1)) / 2;
  const Eigen::Vector2f widest(std::cos(angle), std::sin(angle));
  torso.across = level * widest;
  // An ellipse reaches two standard deviations.
  torso.half_width_m =
      2 * std::sqrt(widest.dot(scatter * widest) / static_cast<float>(near.size()));
  return torso;
}

}  // namespace telemesh
