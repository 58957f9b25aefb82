#pragma once

#include <cmath>
#include <cstdint>
#include <vector>

#include "telemesh/animation/body_rig.h"

namespace telemesh {

inline std::int64_t swinging_time_us(double frame) { return std::llround(frame * 1e6 / 30); }

/// Someone who walks along X and spins, with every joint swinging by `swing_rad` about an axis of
/// its own. tests/golden/avatar-v1.tmv has frames 0 to 39 of swinging_pair().
inline TrackedBody swinging_body(double frame, int person = 0, float swing_rad = 0.4F) {
  const auto time_s = static_cast<float>(frame / 30);
  const auto offset = static_cast<float>(person);
  TrackedBody body;
  body.person = person;
  body.physique = Physique().scaled(1 - 0.1F * offset);
  body.pose.position = {0.5F * time_s - offset, 0.91F * (1 - 0.1F * offset), 0};
  body.pose.rotations[0] = Eigen::AngleAxisf(3 * time_s, Eigen::Vector3f::UnitY());
  for (std::size_t b = 1; b < kBoneCount; ++b) {
    const auto k = static_cast<float>(b);
    const Eigen::Vector3f axis(std::sin(k), std::cos(2 * k), std::sin(3 * k));
    body.pose.rotations[b] =
        Eigen::AngleAxisf(swing_rad * std::sin(6 * time_s + k + offset), axis.normalized());
  }
  body.points = table_points(body.physique, bone_frames(body.physique, body.pose));
  body.confidence.fill(1);
  body.confidence[index_of(BodyPoint::kLeftHand)] = 0;
  body.confidence[index_of(BodyPoint::kRightHand)] = 0.01F;
  return body;
}

/// Person 0, and from frame 10 on person 2.
inline std::vector<TrackedBody> swinging_pair(int frame) {
  std::vector<TrackedBody> bodies = {swinging_body(frame)};
  if (frame >= 10) bodies.push_back(swinging_body(frame, 2));
  return bodies;
}

inline float farthest_joint_m(const TrackedBody& a, const TrackedBody& b) {
  float farthest = 0;
  for (std::size_t j = 0; j < a.points.size(); ++j)
    farthest = std::max(farthest, (a.points[j] - b.points[j]).norm());
  return farthest;
}

}  // namespace telemesh
