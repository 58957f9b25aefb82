#include "telemesh/io/openpose_writer.h"

#include <fmt/format.h>

namespace telemesh {

std::string format_openpose(std::span<const std::vector<Eigen::Vector3f>> people) {
  std::vector<std::string> entries;
  for (const std::vector<Eigen::Vector3f>& person : people) {
    std::vector<float> numbers;
    for (const Eigen::Vector3f& keypoint : person) {
      numbers.insert(numbers.end(), keypoint.begin(), keypoint.end());
    }
    entries.push_back(fmt::format(
        R"({{"person_id":[-1],"pose_keypoints_2d":[{:g}],"face_keypoints_2d":[],)"
        R"("hand_left_keypoints_2d":[],"hand_right_keypoints_2d":[],"pose_keypoints_3d":[],)"
        R"("face_keypoints_3d":[],"hand_left_keypoints_3d":[],"hand_right_keypoints_3d":[]}})",
        fmt::join(numbers, ",")));
  }
  return fmt::format("{{\"version\":1.3,\"people\":[{}]}}\n", fmt::join(entries, ","));
}

}  // namespace telemesh
