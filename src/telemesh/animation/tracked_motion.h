#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "telemesh/animation/body_rig.h"
#include "telemesh/animation/motion.h"
#include "telemesh/animation/motion_space.h"

namespace telemesh {

/// Everyone who was found at one instant, in order of their numbers.
struct TrackedFrame {
  int number = 0;
  std::int64_t timestamp_us = 0;
  std::vector<TrackedBody> bodies;

  /// Null if the person is not there.
  [[nodiscard]] const TrackedBody* find(int person) const;
};

/// In increasing order.
std::vector<int> people_of(std::span<const TrackedFrame> frames);

/// The time from one frame to the next where none is missing; 1/30 s if nothing shows it.
double usual_frame_time_s(std::span<const TrackedFrame> frames);

/// One person on the body_skeleton() of their last physique, at even steps from the first of the
/// frames to the last. Gaps are bridged, and before they come and after they go they hold still.
/// The frames are in order of time, and some have the person.
Motion body_motion(std::span<const TrackedFrame> frames, int person);

/// For bodies that have only points: gives each person their median physique, and each body its
/// pose. Bodies without both shoulders and both hips are removed.
void pose_from_points(std::span<TrackedFrame> frames);

/// The joints of a skeleton table in one pose of any human skeleton, with no physique and no pose.
/// The head and the hands lie on the way to those parts' farthest joints.
class TablePointFinder {
 public:
  /// `motion` must outlive this.
  TablePointFinder(const Motion& motion, const Humanoid& body, const MotionSpace& space);

  [[nodiscard]] TrackedBody at(std::size_t frame) const;

 private:
  /// A share of the way from one joint to another.
  struct Between {
    std::size_t from = 0;
    std::size_t to = 0;
    float share = 0;
  };

  const Motion* motion_;
  Eigen::Affine3f world_from_motion_;
  std::array<std::optional<Between>, kTableJointCount> places_;
};

}  // namespace telemesh
