#include "telemesh/studio/figure_shoes.h"

#include "telemesh/studio/figure_rig.h"
#include "telemesh/studio/sculpting.h"

// Within this file lengths are millimetres: x outward from the ankle, y and z as in the world.

namespace telemesh {
namespace {

constexpr float kSoleHeight = 27;

Eigen::Vector3f shoe_coordinates(const Eigen::Vector3f& point) {
  static const float ankle_x = rest_position(LimbJoint::kFoot, BodySide::kLeft).x();
  return 1000 * Eigen::Vector3f(std::abs(point.x()) - ankle_x, point.y(), point.z());
}

float footprint_distance(const Eigen::Vector3f& p) {
  const Eigen::Vector3f flat(p.x(), 0, p.z());
  return std::min(rod_distance(flat, {0, 0, -48}, 39, {2, 0, 100}, 51),
                  rod_distance(flat, {2, 0, 100}, 51, {-4, 0, 155}, 39));
}

/// From 0 to 1, across the tongue.
float on_lacing(const Eigen::Vector3f& p) {
  return ramp(23, 18, std::abs(p.x())) * ramp(118, 112, p.z()) * ramp(10, 20, p.z()) *
         ramp(45, 50, p.y());
}

}  // namespace

float shoe_distance(const Eigen::Vector3f& point) {
  static const Profile instep = {{-90, 96}, {0, 108}, {40, 100}, {90, 74}, {140, 60}, {200, 50}};
  const Eigen::Vector3f p = shoe_coordinates(point);
  const float footprint = footprint_distance(p);
  const float sole = smooth_intersection(footprint, p.y() - kSoleHeight, 5);
  const float upper =
      smooth_intersection(footprint + 3, 0.9F * (p.y() - instep(p.z()) + square(p.x()) / 110), 22);
  const float ankle = rod_distance(p, {0, 70, -24}, 36, {0, 130, -20}, 34);
  const float shoe = std::min(sole, smooth_union(upper - 2 * on_lacing(p), ankle, 8));
  return smooth_intersection(shoe, -p.y(), 5) / 1000;
}

Eigen::Vector3f shoe_color(const Eigen::Vector3f& point) {
  const Eigen::Vector3f p = shoe_coordinates(point);
  const Eigen::Vector3f rubber(240, 238, 230);
  Eigen::Vector3f color(206, 146, 58);
  coat(color, rubber, on_lacing(p) * ramp(-0.3F, 0.3F, std::sin((p.z() - 0.5F * p.y()) / 3.8F)));
  coat(color, rubber, ramp(148, 152, p.z() + square(p.x()) / 200));
  coat(color, rubber, ramp(kSoleHeight + 3, kSoleHeight, p.y()));
  coat(color, {132, 96, 66}, ramp(8, 5, p.y()));
  return color;
}

}  // namespace telemesh
