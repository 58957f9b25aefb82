#pragma once

#include <vector>

#include "telemesh/tracking/body_cloud.h"
#include "telemesh/tracking/body_model.h"

namespace telemesh {

/// For each point of a cloud, the pill that it most likely lies on: a near one, whose surface faces
/// the same way there.
struct PillMatches {
  std::vector<int> pills;
  /// Its distance from that pill, negative inside, and more the more their normals differ.
  std::vector<float> misfits_m;

  /// Starts again, with no pill.
  void reset(const BodyCloud& cloud);
  void offer(const BodyCloud& cloud, const Eigen::Vector4f& from, const Eigen::Vector4f& to,
             int pill);

  /// To all pills of the parts that `is_wanted`.
  template <typename Wanted>
  void match(const BodyCloud& cloud, const Balls& balls, Wanted is_wanted) {
    reset(cloud);
    for (int index = 0; const Pill& pill : body_pills()) {
      if (is_wanted(pill.part)) offer(cloud, balls.col(pill.from), balls.col(pill.to), index);
      ++index;
    }
  }

  void match(const BodyCloud& cloud, const Balls& balls) {
    match(cloud, balls, [](BodyPart) { return true; });
  }
};

}  // namespace telemesh
