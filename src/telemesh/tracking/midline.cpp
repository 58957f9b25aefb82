#include "telemesh/tracking/midline.h"

#include <Eigen/Geometry>
#include <algorithm>

namespace telemesh {
float midline_length_m(const Midline& line) {
  float length_m = 0;
  for (std::size_t i = 1; i < line.size(); ++i) length_m += (line[i] - line[i - 1]).norm();
  return length_m;
}

Eigen::Vector3f point_along(const Midline& line, float distance_m) {
  if (distance_m <= 0) return line.front();
  for (std::size_t i = 1; i < line.size(); ++i) {
    const Eigen::Vector3f step = line[i] - line[i - 1];
    if (distance_m < step.norm()) return line[i - 1] + distance_m * step.normalized();
    distance_m -= step.norm();
  }
  return line.back();
}

Midline smoothed_midline(const Midline& line) {
  constexpr float kStepM = 0.01F;
  constexpr std::size_t kReach = 4;
  Midline even{line.front()};
  for (std::size_t i = 1; i < line.size(); ++i) {
    const Eigen::Vector3f step = line[i] - line[i - 1];
    const int count = std::max(1, static_cast<int>(std::lround(step.norm() / kStepM)));
    for (int k = 1; k <= count; ++k) {
      even.emplace_back(line[i - 1] + step * (static_cast<float>(k) / static_cast<float>(count)));
    }
  }
  Midline smooth(even.size(), Eigen::Vector3f::Zero());
  for (std::size_t i = 0; i < even.size(); ++i) {
    const std::size_t reach = std::min({kReach, i, even.size() - 1 - i});
    for (std::size_t k = i - reach; k <= i + reach; ++k) smooth[i] += even[k];
    smooth[i] /= static_cast<float>(2 * reach + 1);
  }
  return smooth;
}

Midline without_tip(Midline line, float radius_m) {
  const Eigen::Vector3f tip = line.back();
  while (line.size() > 1 && (line.back() - tip).norm() < radius_m) line.pop_back();
  return line;
}

Eigen::Vector3f link_by_lengths(const Midline& line, const Eigen::Vector3f& root, float upper_m,
                                float lower_m) {
  // Squares, since on a straight limb of another length the paper's sum is the same over a stretch.
  return std::ranges::min(line, {}, [&](const Eigen::Vector3f& point) {
    return Eigen::Vector2f((point - root).norm() - upper_m, (point - line.back()).norm() - lower_m)
        .squaredNorm();
  });
}

Eigen::Vector3f link_by_bend(const Midline& line) {
  return std::ranges::max(line, {}, [&](const Eigen::Vector3f& point) {
    return (point - line.front()).cross(line.back() - line.front()).squaredNorm();
  });
}

}  // namespace telemesh
