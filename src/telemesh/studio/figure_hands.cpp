#include "telemesh/studio/figure_hands.h"

#include <array>

#include "telemesh/studio/figure_head.h"
#include "telemesh/studio/figure_rig.h"
#include "telemesh/studio/sculpting.h"

// Within this file lengths are millimetres from the wrist: x out of the back of the hand, y towards
// the fingers and z towards the thumb.

namespace telemesh {
namespace {

constexpr float kWatchY = -38;

Eigen::Vector3f hand_coordinates(const Eigen::Vector3f& point) {
  return 1000 * (arm_coordinates(point) - Eigen::Vector3f(0, kWristM, 0));
}

struct Finger {
  Eigen::Vector3f knuckle;
  Eigen::Vector3f middle;
  Eigen::Vector3f tip;
  float radius;

  [[nodiscard]] float distance(const Eigen::Vector3f& p) const {
    return std::min(rod_distance(p, knuckle, radius, middle, 0.9F * radius),
                    rod_distance(p, middle, 0.9F * radius, tip, 0.76F * radius));
  }
};

/// Relaxed: a little spread, and a little curled.
const std::array<Finger, 4>& fingers() {
  static const std::array<Finger, 4> all = {{{{0, 88, 29}, {-6, 130, 37}, {-22, 166, 41}, 10.2F},
                                             {{2, 91, 9}, {-5, 137, 11}, {-24, 175, 12}, 10.2F},
                                             {{1, 88, -11}, {-8, 131, -15}, {-27, 166, -17}, 9.8F},
                                             {{-2, 81, -29}, {-10, 114, -39}, {-25, 141, -44}, 9}}};
  return all;
}

float forearm_distance(const Eigen::Vector3f& p) {
  static const Loft forearm(0.03F, {{-220, 37, 40, -40},
                                    {-160, 34, 39, -39},
                                    {-90, 26, 33, -33},
                                    {-20, 19.5F, 28, -28},
                                    {5, 18.5F, 28, -28},
                                    {35, 15, 36, -37},
                                    {70, 13.5F, 39, -39},
                                    {100, 11, 37, -33}});
  const float knuckles = p.y() - 96 + square(p.z() - 10) / 220;
  return smooth_intersection(forearm.distance(p), std::max(knuckles, -220 - p.y()), 10);
}

/// From 0 to 1. Only the left wrist wears one.
float on_watch_strap(const Eigen::Vector3f& point, const Eigen::Vector3f& p) {
  return point.x() > 0 ? ramp(11, 8, std::abs(p.y() - kWatchY)) : 0;
}

float from_watch_axis(const Eigen::Vector3f& p) {
  return std::sqrt(square(p.y() - kWatchY) + square(p.z()));
}

}  // namespace

float hand_distance(const Eigen::Vector3f& point) {
  const Eigen::Vector3f p = hand_coordinates(point);
  float distance = forearm_distance(p) - 2.5F * on_watch_strap(point, p);
  if (point.x() > 0) {
    const float dial = smooth_intersection(from_watch_axis(p) - 19, std::abs(p.x() - 20) - 9, 3);
    distance = std::min(distance, dial);
  }
  if (p.y() > -50) {
    float nearest_finger = 1000;
    for (const Finger& finger : fingers()) {
      nearest_finger = std::min(nearest_finger, finger.distance(p));
    }
    const Finger thumb = {{-15, 52, 47}, {-21, 78, 62}, {-24, 102, 73}, 11.8F};
    const float thumb_root = rod_distance(p, {-7, 20, 15}, 18, thumb.knuckle, 12.5F);
    distance = smooth_union(distance, nearest_finger, 6);
    distance = smooth_union(distance, std::min(thumb_root, thumb.distance(p)), 9);
  }
  return distance / 1000;
}

Eigen::Vector3f hand_color(const Eigen::Vector3f& point) {
  const Eigen::Vector3f p = hand_coordinates(point);
  Eigen::Vector3f color = figure_skin_color();
  coat(color, {230, 164, 142}, 0.6F * ramp(0, -12, p.x()) * ramp(-10, 20, p.y()));
  for (const Finger& finger : fingers()) {
    const Eigen::Vector3f nail = finger.tip + Eigen::Vector3f(7, 1, 0);
    coat(color, {236, 192, 176}, ramp(7, 4, (p - nail).norm()));
  }
  coat(color, {84, 56, 40}, on_watch_strap(point, p));
  if (point.x() > 0 && p.x() > 15) {
    coat(color, {150, 154, 160}, ramp(21, 19, from_watch_axis(p)));
    coat(color, {236, 236, 230}, ramp(16, 14, from_watch_axis(p)));
  }
  return color;
}

}  // namespace telemesh
