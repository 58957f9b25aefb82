#include "telemesh/animation/mannequin.h"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "telemesh/animation/shortest_turn.h"

namespace telemesh {
namespace {

constexpr Rgb kMannequinGrey = {200, 200, 205};

struct BoneShape {
  float start_radius = 0;
  float end_radius = 0;
  Rgb color = kMannequinGrey;
};

/// Two half balls and the cone between them, bound to `joint`.
void add_capsule(const Eigen::Vector3f& start, const Eigen::Vector3f& end, const BoneShape& shape,
                 std::size_t joint, Character& character) {
  constexpr std::uint32_t kAround = 12;
  constexpr std::uint32_t kRingsOfHalf = 4;
  constexpr float kQuarterRad = std::numbers::pi_v<float> / 2;
  Mesh& mesh = character.mesh;
  const Eigen::Quaternionf turn = shortest_turn(Eigen::Vector3f::UnitZ(), end - start);
  const auto first = static_cast<std::uint32_t>(mesh.positions.size());
  for (std::uint32_t ring = 0; ring < 2 * kRingsOfHalf; ++ring) {
    const bool is_end = ring >= kRingsOfHalf;
    const float rise_rad =
        kQuarterRad * (static_cast<float>(ring + (is_end ? 0 : 1)) / kRingsOfHalf - 1);
    for (std::uint32_t step = 0; step < kAround; ++step) {
      const float around_rad = 4 * kQuarterRad * static_cast<float>(step) / kAround;
      const Eigen::Vector3f out(std::cos(rise_rad) * std::cos(around_rad),
                                std::cos(rise_rad) * std::sin(around_rad), std::sin(rise_rad));
      mesh.positions.emplace_back((is_end ? end : start) +
                                  (is_end ? shape.end_radius : shape.start_radius) * (turn * out));
      const std::uint32_t own = first + ring * kAround + step;
      const std::uint32_t next = first + ring * kAround + (step + 1) % kAround;
      const std::uint32_t poles = first + 2 * kRingsOfHalf * kAround;
      if (ring == 0) {
        mesh.triangles.push_back({poles, next, own});
      } else {
        mesh.triangles.push_back({own - kAround, next - kAround, next});
        mesh.triangles.push_back({own - kAround, next, own});
      }
      if (ring + 1 == 2 * kRingsOfHalf) mesh.triangles.push_back({own, next, poles + 1});
    }
  }
  const Eigen::Vector3f along = turn * Eigen::Vector3f::UnitZ();
  mesh.positions.emplace_back(start - shape.start_radius * along);
  mesh.positions.emplace_back(end + shape.end_radius * along);
  mesh.colors.resize(mesh.positions.size(), shape.color);
  character.weights.resize(mesh.positions.size(), {{static_cast<std::uint16_t>(joint)}, {1}});
}

/// The bone that ends at `joint`, in lengths of the leg. Nothing where the body has no flesh.
std::optional<BoneShape> human_shape(const Skeleton& skeleton, const Humanoid& body,
                                     std::size_t joint) {
  const auto is_below = [&](std::size_t above) {
    return joint != above && skeleton.is_under(joint, above);
  };
  if (!is_below(body.hips) || is_below(body.head)) return std::nullopt;
  for (std::size_t side = 0; side < 2; ++side) {
    const Rgb color = kSideColors[side];
    if (is_below(body.arms[side].end)) return BoneShape{0.03F, 0.02F, color};
    if (is_below(body.arms[side].lower)) return BoneShape{0.042F, 0.028F, color};
    if (is_below(body.arms[side].upper)) return BoneShape{0.055F, 0.04F, color};
    if (is_below(body.legs[side].end)) return BoneShape{0.036F, 0.026F, color};
    if (is_below(body.legs[side].lower)) return BoneShape{0.06F, 0.038F, color};
    if (is_below(body.legs[side].upper)) return BoneShape{0.085F, 0.058F, color};
    if (skeleton.is_under(body.legs[side].upper, joint)) return BoneShape{0.1F, 0.09F};
  }
  if (skeleton.is_under(body.chest, joint)) return BoneShape{0.11F, 0.115F};
  if (skeleton.joints()[joint].parent == body.chest) return BoneShape{0.115F, 0.06F};
  const bool is_neck = skeleton.is_under(body.head, joint);
  return is_neck ? BoneShape{0.05F, 0.05F} : BoneShape{0.07F, 0.06F};
}

}  // namespace

Character make_mannequin(const Skeleton& skeleton, const std::optional<Humanoid>& body) {
  Character character = {{}, skeleton, bind_at_rest(skeleton), {}, {}};
  const std::vector<Eigen::Affine3f> rest = forward_kinematics(skeleton, skeleton.rest_pose());
  Eigen::AlignedBox3f box;
  for (const Eigen::Affine3f& joint : rest) box.extend(joint.translation());
  const float size = std::max(body ? leg_length(*body, rest) : box.diagonal().norm() / 2, 1e-3F);
  for (std::size_t j = 0; j < skeleton.size(); ++j) {
    const std::size_t parent = skeleton.joints()[j].parent.value_or(j);
    std::optional<BoneShape> shape =
        body ? human_shape(skeleton, *body, j) : BoneShape{0.03F, 0.02F};
    if (!shape) continue;
    shape->start_radius *= size;
    shape->end_radius *= size;
    add_capsule(rest[parent].translation(), rest[j].translation(), *shape, parent, character);
  }
  if (body) {
    const Eigen::Quaternionf axes = body_orientation(*body, rest);
    const auto at = [&](float up, float forward) -> Eigen::Vector3f {
      return rest[body->head].translation() + size * (axes * Eigen::Vector3f(0, up, forward));
    };
    add_capsule(at(0.06F, 0.02F), at(0.12F, 0), {0.085F * size, 0.105F * size}, body->head,
                character);
    // The nose shows which way the head is turned.
    add_capsule(at(0.1F, 0.08F), at(0.075F, 0.115F), {0.025F * size, 0.017F * size}, body->head,
                character);
  }
  return character;
}

}  // namespace telemesh
