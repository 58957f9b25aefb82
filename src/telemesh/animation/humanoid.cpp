#include "telemesh/animation/humanoid.h"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "telemesh/animation/limbs_by_name.h"
#include "telemesh/animation/limbs_by_shape.h"

namespace telemesh {
namespace {

/// The child of `joint` that lies farthest from it.
std::optional<std::size_t> farthest_child(const Skeleton& skeleton, std::size_t joint) {
  std::optional<std::size_t> farthest;
  float distance = 0;
  for (std::size_t j = joint + 1; j < skeleton.size(); ++j) {
    const Joint& child = skeleton.joints()[j];
    if (child.parent != joint || child.rest.translation.norm() <= distance) continue;
    distance = child.rest.translation.norm();
    farthest = j;
  }
  return farthest;
}

/// Works out the trunk from where the limbs meet. Nothing if they do not meet as a person's do.
std::optional<Humanoid> complete_body(const Skeleton& skeleton, Humanoid body) {
  const auto chest = skeleton.fork_of(body.arms[0].upper, body.arms[1].upper);
  const auto pelvis = skeleton.fork_of(body.legs[0].upper, body.legs[1].upper);
  const auto hips = chest && pelvis ? skeleton.fork_of(*chest, *pelvis) : std::nullopt;
  if (!chest || !hips || !skeleton.is_under(body.head, *hips)) return std::nullopt;
  body.chest = *chest;
  body.hips = *hips;
  const std::size_t collar = skeleton.fork_of(body.head, *chest).value_or(*chest);
  if (const auto neck = skeleton.chain(collar, body.head); neck.size() > 1) body.neck = neck[0];
  for (std::size_t side = 0; side < 2; ++side) {
    const std::vector<std::size_t> shoulder = skeleton.chain(*chest, body.arms[side].upper);
    if (shoulder.size() > 1) body.clavicles[side] = shoulder[0];
    body.toes[side] = farthest_child(skeleton, body.legs[side].end);
  }
  return body;
}

/// The cosine between where the toes point and where the sides say is forward. 0 without toes.
float toes_forward(const Humanoid& body, std::span<const Eigen::Affine3f> rest) {
  Eigen::Vector3f feet = Eigen::Vector3f::Zero();
  for (std::size_t side = 0; side < 2; ++side) {
    if (const std::optional<std::size_t> toes = body.toes[side]) {
      feet += rest[*toes].translation() - rest[body.legs[side].end].translation();
    }
  }
  return feet.normalized().dot(body_orientation(body, rest) * Eigen::Vector3f::UnitZ());
}

void swap_sides(Humanoid& body) {
  std::swap(body.clavicles[0], body.clavicles[1]);
  std::swap(body.arms[0], body.arms[1]);
  std::swap(body.legs[0], body.legs[1]);
  std::swap(body.toes[0], body.toes[1]);
}

/// In the order of kBodyPartNames.
std::vector<std::size_t*> parts_of(Humanoid& body) {
  std::vector<std::size_t*> parts = {&body.head};
  for (std::size_t side = 0; side < 2; ++side) {
    for (Limb* limb : {&body.arms[side], &body.legs[side]})
      parts.insert(parts.end(), {&limb->upper, &limb->lower, &limb->end});
  }
  return parts;
}

}  // namespace

Result<Humanoid> find_humanoid(const Skeleton& skeleton) {
  const std::vector<Eigen::Affine3f> rest = forward_kinematics(skeleton, skeleton.rest_pose());
  const NamedLimbs named = find_limbs_by_name(skeleton);
  std::optional<Humanoid> body;
  if (named.missing.empty()) body = complete_body(skeleton, named.body);
  if (!body) {
    const std::optional<Humanoid> shaped = find_limbs_by_shape(skeleton);
    if (shaped) body = complete_body(skeleton, *shaped);
    if (body && !is_standing(*body, rest)) body.reset();
  }
  if (!body) {
    return Error{fmt::format(
        "the skeleton is no humanoid: {}, and its shape is not that of a standing person",
        named.missing.empty()
            ? "its limbs do not hang from one trunk"
            : fmt::format("no joint is named as its {}", fmt::join(named.missing, ", ")))};
  }
  if (is_standing(*body, rest) && toes_forward(*body, rest) < -0.3F) swap_sides(*body);
  return *body;
}

PartJoints part_joints(Humanoid body) {
  PartJoints joints;
  std::ranges::transform(parts_of(body), joints.begin(), [](const auto* joint) { return *joint; });
  return joints;
}

Result<Humanoid> find_humanoid(const Skeleton& skeleton, const PartJoints& chosen) {
  Result<Humanoid> found = find_humanoid(skeleton);
  if (chosen == PartJoints()) return found;
  NamedLimbs named;
  if (found) {
    named.body.head = found->head;
    named.body.arms = found->arms;
    named.body.legs = found->legs;
  } else {
    named = find_limbs_by_name(skeleton);
  }
  const std::vector<std::size_t*> parts = parts_of(named.body);
  for (std::size_t part = 0; part < parts.size(); ++part) {
    *parts[part] = chosen[part].value_or(*parts[part]);
    if (chosen[part]) std::erase(named.missing, kBodyPartNames[part]);
  }
  if (!named.missing.empty()) {
    return Error{fmt::format("the skeleton is no humanoid: no joint is named or chosen as its {}",
                             fmt::join(named.missing, ", "))};
  }
  for (std::size_t part = 2; part < parts.size(); ++part) {
    const std::size_t joint = *parts[part];
    const std::size_t above = *parts[part - 1];
    const bool starts_limb = part % 3 == 1;
    if (starts_limb || (joint != above && skeleton.is_under(joint, above))) continue;
    return Error{fmt::format("its {} ({}) does not hang from its {} ({})", kBodyPartNames[part],
                             skeleton.joints()[joint].name, kBodyPartNames[part - 1],
                             skeleton.joints()[above].name)};
  }
  if (const std::optional<Humanoid> body = complete_body(skeleton, named.body)) return *body;
  return Error{"the skeleton is no humanoid: its limbs do not hang from one trunk"};
}

std::size_t carrying_joint(const Skeleton& skeleton, const Humanoid& body) {
  const std::vector<Eigen::Affine3f> rest = forward_kinematics(skeleton, skeleton.rest_pose());
  const float near = leg_length(body, rest) / 4;
  std::size_t joint = body.hips;
  while (const std::optional<std::size_t> above = skeleton.joints()[joint].parent) {
    if ((rest[*above].translation() - rest[body.hips].translation()).norm() >= near) break;
    joint = *above;
  }
  return joint;
}

Eigen::Vector3f center_between(const std::array<Limb, 2>& limbs,
                               std::span<const Eigen::Affine3f> world_from_joint) {
  return (world_from_joint[limbs[0].upper].translation() +
          world_from_joint[limbs[1].upper].translation()) /
         2;
}

Eigen::Quaternionf body_orientation(const Humanoid& body,
                                    std::span<const Eigen::Affine3f> world_from_joint) {
  const auto across = [&](const std::array<Limb, 2>& limbs) -> Eigen::Vector3f {
    return world_from_joint[limbs[0].upper].translation() -
           world_from_joint[limbs[1].upper].translation();
  };
  const Eigen::Vector3f up =
      (center_between(body.arms, world_from_joint) - center_between(body.legs, world_from_joint))
          .normalized();
  const Eigen::Vector3f forward = (across(body.arms) + across(body.legs)).cross(up).normalized();
  if (!(forward.norm() > 0.5F)) return Eigen::Quaternionf::Identity();
  Eigen::Matrix3f axes;
  axes << up.cross(forward), up, forward;
  return Eigen::Quaternionf(axes).normalized();
}

float leg_length(const Humanoid& body, std::span<const Eigen::Affine3f> world_from_joint) {
  float sum = 0;
  for (const Limb& leg : body.legs) {
    const Eigen::Vector3f knee = world_from_joint[leg.lower].translation();
    sum += (world_from_joint[leg.upper].translation() - knee).norm() +
           (world_from_joint[leg.end].translation() - knee).norm();
  }
  return sum / 2;
}

bool is_standing(const Humanoid& body, std::span<const Eigen::Affine3f> world_from_joint) {
  constexpr float kLeastCosine = 0.8F;
  const Eigen::Vector3f up = body_orientation(body, world_from_joint) * Eigen::Vector3f::UnitY();
  return std::ranges::all_of(body.legs, [&](const Limb& leg) {
    const Eigen::Vector3f rise =
        world_from_joint[leg.upper].translation() - world_from_joint[leg.end].translation();
    return rise.normalized().dot(up) > kLeastCosine;
  });
}

}  // namespace telemesh
