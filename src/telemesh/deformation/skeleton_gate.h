#pragma once

#include <cstdint>
#include <optional>

#include "telemesh/animation/body_rig.h"

namespace telemesh {

/// Whether a human could have these measures and bend so. It is generous: it is there for numbers
/// that have gone wrong, and not for unusual people.
bool is_humanly_possible(const Physique& physique, const BodyPose& pose);

/// Tells one person's wild skeletons from their good ones.
class SkeletonGate {
 public:
  /// A leap that lasts this long was a cut, and is believed.
  static constexpr std::int64_t kLongestDoubtUs = 400'000;

  /// False for a skeleton that is not humanly possible, or that nobody could have reached from the
  /// last good one. Time that goes back is a cut.
  bool passes(const TrackedBody& body, std::int64_t time_us);

 private:
  std::optional<BoneFrames> good_;
  std::int64_t good_us_ = 0;
};

}  // namespace telemesh
