#include "telemesh/motion_graph/shared_floor.h"

#include "telemesh/motion_graph/even_frames.h"

namespace telemesh {

void lift_frames(std::span<PointFrame> frames, float lift_m) {
  for (PointFrame& frame : frames) {
    for (Eigen::Vector3f& point : frame.points) point.y() += lift_m;
  }
}

float floor_lift_m(const PointClip& a, const PointClip& b, Executor& executor) {
  constexpr std::size_t kMostTriedPairs = 10'000'000;
  const JointSet joints = usual_joints(a.frames) & usual_joints(b.frames);
  const float lift_m = standing_height_m(a.frames, joints) - standing_height_m(b.frames, joints);
  if (a.frames.size() * b.frames.size() > kMostTriedPairs)
    return std::abs(lift_m) < 0.02F ? 0 : lift_m;
  const auto nearest_m = [&](float tried_m) {
    PointClip lifted = b;
    lift_frames(lifted.frames, tried_m);
    Progress silent;
    return find_matches(a, lifted, {.most_matches = 1}, executor, silent)
        .nearest.value_or(ComparedPair())
        .distance_m;
  };
  return nearest_m(0) < nearest_m(lift_m) ? 0 : lift_m;
}

}  // namespace telemesh
