#include "telemesh/animation/two_bone_ik.h"

#include <Eigen/Geometry>
#include <algorithm>
#include <cmath>

namespace telemesh {

LimbDirections solve_two_bone_ik(const Eigen::Vector3f& reach_m, float upper_m, float lower_m,
                                 const Eigen::Vector3f& pole) {
  constexpr float kTiny = 1e-6F;
  const float distance_m = std::max(reach_m.norm(), kTiny);
  const Eigen::Vector3f along =
      distance_m > kTiny ? Eigen::Vector3f(reach_m / distance_m) : -Eigen::Vector3f::UnitY();
  const Eigen::Vector3f across = pole - pole.dot(along) * along;
  const Eigen::Vector3f out = across.norm() > kTiny ? across.normalized() : along.unitOrthogonal();

  const auto direction = [&](float own_m, float other_m, float side) -> Eigen::Vector3f {
    const float cosine = std::clamp((own_m * own_m - other_m * other_m + distance_m * distance_m) /
                                        (2 * std::max(own_m, kTiny) * distance_m),
                                    -1.0F, 1.0F);
    return cosine * along + side * std::sqrt(1 - cosine * cosine) * out;
  };
  return {direction(upper_m, lower_m, 1), direction(lower_m, upper_m, -1), out.cross(along)};
}

}  // namespace telemesh
