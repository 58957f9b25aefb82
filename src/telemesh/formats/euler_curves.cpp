#include "telemesh/formats/euler_curves.h"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace telemesh {
namespace {

constexpr double kDegreesPerRadian = 180 / std::numbers::pi;

/// Of all the angles that give this rotation, those nearest to `last_deg`.
Eigen::Vector3d nearest_angles_deg(const Eigen::Matrix3d& rotation, const std::array<int, 3>& axes,
                                   const Eigen::Vector3d& last_deg) {
  const auto [i, j, k] = axes;
  const double sign = j == (i + 1) % 3 ? 1 : -1;
  const double cosine = std::hypot(rotation(j, k), rotation(k, k));
  // In gimbal lock only a sum of the outer two is given, so the first stays where it was.
  const double first = cosine < 1e-5 ? last_deg[0] / kDegreesPerRadian
                                     : std::atan2(-sign * rotation(j, k), rotation(k, k));
  const double second = std::atan2(sign * rotation(i, k), cosine);
  const Eigen::Quaterniond rest = (Eigen::AngleAxisd(first, Eigen::Vector3d::Unit(i)) *
                                   Eigen::AngleAxisd(second, Eigen::Vector3d::Unit(j)))
                                      .conjugate() *
                                  Eigen::Quaterniond(rotation);
  const Eigen::Vector3d one =
      kDegreesPerRadian * Eigen::Vector3d(first, second, 2 * std::atan2(rest.vec()[k], rest.w()));
  const auto step_to = [&](const Eigen::Vector3d& angles_deg) -> Eigen::Vector3d {
    return (angles_deg - last_deg).unaryExpr([](double deg) { return std::remainder(deg, 360.0); });
  };
  const Eigen::Vector3d step = step_to(one);
  const Eigen::Vector3d other = step_to({one[0] + 180, 180 - one[1], one[2] + 180});
  return last_deg + (other.norm() < step.norm() ? other : step);
}

}  // namespace

EulerCurves euler_curves(std::span<const Eigen::Quaterniond> rotations) {
  constexpr std::array<std::array<int, 3>, 6> kOrders = {
      {{2, 0, 1}, {2, 1, 0}, {1, 0, 2}, {1, 2, 0}, {0, 1, 2}, {0, 2, 1}}};
  /// How much more than the joint itself the angles may turn in a frame, and still be smooth.
  constexpr double kHarmlessExcessDeg = 3;
  EulerCurves best;
  double least_excess_deg = 0;
  for (const std::array<int, 3>& axes : kOrders) {
    EulerCurves curves = {axes, {}};
    double excess_deg = 0;
    Eigen::Vector3d last_deg = Eigen::Vector3d::Zero();
    for (std::size_t frame = 0; frame < rotations.size(); ++frame) {
      const Eigen::Vector3d now_deg =
          nearest_angles_deg(rotations[frame].toRotationMatrix(), axes, last_deg);
      if (frame > 0) {
        const double turn_deg =
            kDegreesPerRadian * rotations[frame].angularDistance(rotations[frame - 1]);
        excess_deg = std::max(excess_deg, (now_deg - last_deg).cwiseAbs().maxCoeff() - turn_deg);
      }
      curves.angles_deg.push_back(last_deg = now_deg);
    }
    if (axes == kOrders[0] || excess_deg < least_excess_deg) {
      best = std::move(curves);
      least_excess_deg = excess_deg;
    }
    if (least_excess_deg <= kHarmlessExcessDeg) break;
  }
  return best;
}

}  // namespace telemesh
