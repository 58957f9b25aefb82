#include "telemesh/animation/limbs_by_shape.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace telemesh {
namespace {

/// The head, both hands and both feet, once they are in that order.
using Extremities = std::array<std::size_t, 5>;

class RestShape {
 public:
  explicit RestShape(const Skeleton& skeleton)
      : skeleton_(&skeleton), rest_(forward_kinematics(skeleton, skeleton.rest_pose())) {}

  [[nodiscard]] Eigen::Vector3f at(std::size_t joint) const { return rest_[joint].translation(); }

  /// Each is the joint that lies farthest, along the bones, from the branches before it.
  [[nodiscard]] std::optional<Extremities> extremities() const {
    std::vector<bool> is_taken(rest_.size());
    std::vector<float> reach(rest_.size());
    Extremities tips{};
    for (std::size_t& tip : tips) {
      for (std::size_t j = 0; j < rest_.size(); ++j) {
        const std::optional<std::size_t> parent = skeleton_->joints()[j].parent;
        reach[j] = parent && !is_taken[j] ? reach[*parent] + distance(j, *parent) : 0;
      }
      tip = static_cast<std::size_t>(std::ranges::max_element(reach) - reach.begin());
      if (reach.empty() || !(reach[tip] > 0)) return std::nullopt;
      for (std::optional<std::size_t> j = tip; j; j = skeleton_->joints()[*j].parent) {
        is_taken[*j] = true;
      }
    }
    return tips;
  }

  /// Nothing unless the head and the hands hang from a trunk that the feet are not on.
  [[nodiscard]] std::optional<Humanoid> body_with(const Extremities& tips) const {
    const auto chest = skeleton_->fork_of(tips[1], tips[2]);
    const auto pelvis = skeleton_->fork_of(tips[3], tips[4]);
    const auto collar = chest ? skeleton_->fork_of(tips[0], *chest) : std::nullopt;
    if (!chest || !pelvis || !collar || skeleton_->is_under(tips[3], *collar) ||
        skeleton_->is_under(tips[4], *collar)) {
      return std::nullopt;
    }
    Humanoid body;
    // Below a neck and a head, a last joint only marks the top of the head.
    const std::vector<std::size_t> neck = skeleton_->chain(*collar, tips[0]);
    body.head = neck.size() > 2 ? neck[neck.size() - 2] : tips[0];
    for (std::size_t side = 0; side < 2; ++side) {
      const std::optional<Limb> arm = limb_along(skeleton_->chain(*chest, tips[1 + side]));
      const std::optional<Limb> leg = limb_along(skeleton_->chain(*pelvis, tips[3 + side]));
      if (!arm || !leg) return std::nullopt;
      body.arms[side] = *arm;
      body.legs[side] = *leg;
    }
    return body;
  }

  /// How much the longer of a pair of limbs exceeds the shorter, as a share of both.
  [[nodiscard]] float imbalance(const std::array<Limb, 2>& limbs) const {
    return std::abs(length(limbs[0]) - length(limbs[1])) / (length(limbs[0]) + length(limbs[1]));
  }

  void put_left_first(Humanoid& body) const {
    const auto across = [&](const std::array<Limb, 2>& limbs) -> Eigen::Vector3f {
      return at(limbs[0].lower) - at(limbs[1].lower);
    };
    if (across(body.legs).x() < 0) std::swap(body.legs[0], body.legs[1]);
    if (across(body.arms).dot(across(body.legs)) < 0) std::swap(body.arms[0], body.arms[1]);
  }

 private:
  [[nodiscard]] float distance(std::size_t a, std::size_t b) const {
    return (at(a) - at(b)).norm();
  }
  [[nodiscard]] float length(const Limb& limb) const {
    return distance(limb.upper, limb.lower) + distance(limb.lower, limb.end);
  }

  /// The longest two bones in a row.
  [[nodiscard]] std::optional<Limb> limb_along(const std::vector<std::size_t>& chain) const {
    std::optional<Limb> longest;
    for (std::size_t i = 0; i + 2 < chain.size(); ++i) {
      const Limb limb = {chain[i], chain[i + 1], chain[i + 2]};
      if (length(limb) > (longest ? length(*longest) : 0)) longest = limb;
    }
    return longest;
  }

  const Skeleton* skeleton_;
  std::vector<Eigen::Affine3f> rest_;
};

}  // namespace

std::optional<Humanoid> find_limbs_by_shape(const Skeleton& skeleton) {
  const RestShape shape(skeleton);
  std::optional<Extremities> tips = shape.extremities();
  if (!tips) return std::nullopt;
  std::ranges::sort(*tips);
  std::optional<Humanoid> best;
  float least_imbalance = 0.1F;
  for (bool has_more = true; has_more; has_more = std::ranges::next_permutation(*tips).found) {
    const std::optional<Humanoid> body = shape.body_with(*tips);
    if (!body) continue;
    const float imbalance = shape.imbalance(body->arms) + shape.imbalance(body->legs);
    if (imbalance >= least_imbalance) continue;
    least_imbalance = imbalance;
    best = body;
  }
  if (best) shape.put_left_first(*best);
  return best;
}

}  // namespace telemesh
