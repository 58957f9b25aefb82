#pragma once

#include "answers.h"
#include "telemesh/animation/body_rig.h"

namespace telemesh {

/// The members `person`, `boneEnds` and `confidence` of a figure. A bone with an end that
/// `is_present` denies is bridged over.
template <typename IsPresent>
std::string json_sticks(int person, const TablePoints& points,
                        const std::array<float, kTableJointCount>& confidences,
                        IsPresent is_present) {
  using enum BodyPoint;
  std::vector<float> ends;
  std::vector<float> confidence;
  const auto chain = [&](std::initializer_list<BodyPoint> joints) {
    const Eigen::Vector3f* from = nullptr;
    for (const BodyPoint joint : joints) {
      if (!is_present(index_of(joint))) continue;
      const Eigen::Vector3f& to = points[index_of(joint)];
      if (from != nullptr) {
        ends.insert(ends.end(), from->begin(), from->end());
        ends.insert(ends.end(), to.begin(), to.end());
        confidence.push_back(confidences[index_of(joint)]);
      }
      from = &to;
    }
  };
  chain({kHipCenter, kSpine, kShoulderCenter, kHead});
  chain({kShoulderCenter, kLeftShoulder, kLeftElbow, kLeftWrist, kLeftHand});
  chain({kShoulderCenter, kRightShoulder, kRightElbow, kRightWrist, kRightHand});
  chain({kHipCenter, kLeftHip, kLeftKnee, kLeftAnkle, kLeftFoot});
  chain({kHipCenter, kRightHip, kRightKnee, kRightAnkle, kRightFoot});
  return fmt::format(R"("person":{},"boneEnds":{},"confidence":{})", person, json_list(ends),
                     json_list(confidence));
}

}  // namespace telemesh
