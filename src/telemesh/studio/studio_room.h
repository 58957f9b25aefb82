#pragma once

#include <Eigen/Geometry>

namespace telemesh {

/// Where a ray meets the stage.
struct RoomPoint {
  /// In lengths of the ray's direction.
  float distance = 0;
  Eigen::Vector3f normal;
  /// Unlit, from 0 to 255.
  Eigen::Vector3f color;
};

/// An empty square room around the origin, with its floor at y = 0.
class StudioRoom {
 public:
  StudioRoom(float half_width_m, float height_m);

  /// `origin` must be in the room.
  [[nodiscard]] RoomPoint trace(const Eigen::Vector3f& origin,
                                const Eigen::Vector3f& direction) const;

  /// From inside the room, the stage hides exactly the points that it does not contain.
  [[nodiscard]] bool contains(const Eigen::Vector3f& point) const { return room_.contains(point); }

 private:
  Eigen::AlignedBox3f room_;
};

/// What the stage's lamps multiply the colour of a matt surface by. They cast no shadows, and every
/// camera sees the same.
float stage_light(const Eigen::Vector3f& unit_normal);

}  // namespace telemesh
