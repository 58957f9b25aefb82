#include "telemesh/studio/studio_room.h"

#include <algorithm>
#include <cstdint>
#include <limits>

#include "telemesh/core/random.h"
#include "telemesh/geometry/image.h"

namespace telemesh {
namespace {

/// Panels of slightly different shades, with dark joints between them.
float panel_shade(float across, float along) {
  const int column = floor_to_int(across);
  const int row = floor_to_int(along);
  const float inset =
      std::min(across - static_cast<float>(column), along - static_cast<float>(row));
  Random panel(static_cast<std::uint64_t>(std::int64_t{column} * 4096 + row));
  return inset < 0.02F ? 0.8F : panel.uniform(0.94F, 1);
}

Eigen::Vector3f stage_color(const Eigen::Vector3f& point, int axis) {
  if (axis == 1) {
    return Eigen::Vector3f(168, 164, 158) * panel_shade(point.x() / 0.6F, point.z() / 0.6F);
  }
  if (point.y() < 0.1F) return {120, 124, 130};
  return Eigen::Vector3f(196, 208, 214) * panel_shade(point[2 - axis] / 1.2F, point.y() / 2.4F);
}

}  // namespace

StudioRoom::StudioRoom(float half_width_m, float height_m)
    : room_(Eigen::Vector3f(-half_width_m, 0, -half_width_m),
            Eigen::Vector3f(half_width_m, height_m, half_width_m)) {}

RoomPoint StudioRoom::trace(const Eigen::Vector3f& origin, const Eigen::Vector3f& direction) const {
  float nearest = std::numeric_limits<float>::max();
  int facing = 0;
  for (int axis = 0; axis < 3; ++axis) {
    if (direction[axis] == 0) continue;
    const float side = direction[axis] > 0 ? room_.max()[axis] : room_.min()[axis];
    const float distance = (side - origin[axis]) / direction[axis];
    if (distance < nearest) {
      nearest = distance;
      facing = axis;
    }
  }
  return {nearest, Eigen::Vector3f::Unit(facing) * (direction[facing] > 0 ? -1.0F : 1.0F),
          stage_color(origin + nearest * direction, facing)};
}

float stage_light(const Eigen::Vector3f& unit_normal) {
  const auto lamp = [&](float x, float y, float z) {
    return std::max(0.0F, unit_normal.dot(Eigen::Vector3f(x, y, z)));
  };
  return 0.6F + 0.08F * unit_normal.y() + 0.38F * lamp(-0.48F, 0.48F, 0.73F) +
         0.15F * lamp(0.8F, 0.1F, 0.59F) + 0.34F * lamp(0.3F, 0.3F, -0.9F);
}

}  // namespace telemesh
