#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "telemesh/animation/skeleton.h"

namespace telemesh {

enum class Interpolation : std::uint8_t {
  /// Rotations turn at a steady rate, the short way round.
  kLinear,
  /// A key holds until the next.
  kStep,
};

/// How one property changes. Without keys it stays at rest.
template <typename Value>
struct Keys {
  /// Never decreasing.
  std::vector<double> times_s;
  /// One for each time.
  std::vector<Value> values;
  Interpolation interpolation = Interpolation::kLinear;
};

/// Keys replace the parts of a joint's rest transform; they do not add to them.
struct JointTrack {
  std::size_t joint = 0;
  Keys<Eigen::Vector3f> translation;
  Keys<Eigen::Quaternionf> rotation;
  Keys<Eigen::Vector3f> scale;
};

/// A motion of one skeleton. It starts at time 0.
struct Clip {
  std::string name;
  std::vector<JointTrack> tracks;

  /// The time of the last key.
  [[nodiscard]] double duration_s() const;
};

/// Why `clip` cannot be played on `skeleton`, if it cannot.
std::optional<Error> find_fault(const Clip& clip, const Skeleton& skeleton);

/// The pose at any time. Before a property's first key and after its last, that key holds. The clip
/// must have no fault.
Pose sample_pose(const Clip& clip, const Skeleton& skeleton, double time_s);

/// A clip through evenly spaced poses of one skeleton. A property that never changes gets one key,
/// at the end.
Clip clip_from_poses(std::string name, std::span<const Pose> poses, double poses_per_second);

}  // namespace telemesh
