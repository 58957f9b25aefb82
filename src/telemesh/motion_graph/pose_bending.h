#pragma once

#include "telemesh/animation/humanoid.h"
#include "telemesh/motion_graph/graph_plan.h"

namespace telemesh {

/// Moves and bends the poses of one human skeleton, which is in metres with +Y up.
class PoseBender {
 public:
  PoseBender(Skeleton skeleton, const Humanoid& body);

  /// The joint that carries the body takes the whole move, and any above it go to rest.
  [[nodiscard]] Pose moved(Pose pose, const Eigen::Isometry3f& new_from_old) const;

  /// `poses` has one for each frame of the clips. A bend adds its share of the difference at the
  /// cut to every joint, so each side keeps its own speed, and needs no frames beyond the cut.
  [[nodiscard]] Pose pose_of(const Step& step, std::span<const Pose> poses) const;

 private:
  Skeleton skeleton_;
  std::size_t carrier_;
  /// From the carrier's parent up to its root.
  std::vector<std::size_t> above_;
};

}  // namespace telemesh
