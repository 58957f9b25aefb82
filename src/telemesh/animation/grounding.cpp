#include "telemesh/animation/grounding.h"

#include <algorithm>
#include <cmath>

#include "telemesh/geometry/mesh.h"

namespace telemesh {
namespace {

/// `pick` of the values within `reach` of each.
template <typename Pick>
std::vector<float> pick_nearby(std::span<const float> values, std::size_t reach, Pick pick) {
  std::vector<float> picked(values.size());
  for (std::size_t i = 0; i < values.size(); ++i) {
    const std::size_t first = i - std::min(i, reach);
    picked[i] = pick(values.subspan(first, std::min(i + reach + 1, values.size()) - first));
  }
  return picked;
}

}  // namespace

std::vector<float> lowest_points(const Character& character, std::span<const Pose> poses) {
  std::vector<float> lowest;
  std::vector<Eigen::Vector3f> positions;
  for (const Pose& pose : poses) {
    skin(character, forward_kinematics(character.skeleton, pose), positions);
    lowest.push_back(positions.empty() ? 0 : bounding_box(positions).min().y());
  }
  return lowest;
}

std::vector<float> lifts_onto_floor(std::span<const float> lowest, double frame_time_s,
                                    float leg_length) {
  constexpr double kLongestJumpS = 1;
  const auto reach = static_cast<std::size_t>(
      std::min(std::ceil(kLongestJumpS / 2 / frame_time_s), static_cast<double>(lowest.size())));
  // A morphological opening: it follows slopes and steps, and cuts off peaks.
  const std::vector<float> floor =
      pick_nearby(pick_nearby(lowest, reach, std::ranges::min), reach, std::ranges::max);
  // A foot that rolls on the floor hovers a little, since it is not the performer's own.
  const float hover = 0.03F * leg_length;
  std::vector<float> lifts(lowest.size());
  for (std::size_t i = 0; i < lowest.size(); ++i) {
    const float gap = lowest[i] - floor[i];
    lifts[i] = std::min(std::max(1.5F * (gap - hover), 0.0F), gap) - lowest[i];
  }
  return lifts;
}

}  // namespace telemesh
