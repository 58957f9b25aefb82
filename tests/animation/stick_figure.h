#pragma once

#include <array>
#include <string>
#include <string_view>

#include "telemesh/animation/character.h"
#include "telemesh/animation/humanoid.h"
#include "telemesh/core/text.h"

namespace telemesh {

struct StickShape {
  /// Of the upper arm, forearm, hand, thigh, shin and foot. "*" stands for the side.
  std::string_view limb_names = "*Arm *ForeArm *Hand *UpLeg *Leg *Foot";
  std::array<std::string_view, 2> sides = {"Left", "Right"};
  /// Below the horizontal: 0 is a T-pose.
  float arm_drop_rad = 0;
  float thigh_m = 0.42F;
  /// Applied to every bone.
  Eigen::Matrix3f file_from_world = Eigen::Matrix3f::Identity();
};

/// Where stick_figure() puts its joints.
inline const Humanoid kStickBody = {.hips = 0,
                                    .chest = 1,
                                    .neck = std::nullopt,
                                    .head = 2,
                                    .clavicles = {},
                                    .arms = {{{3, 4, 5}, {10, 11, 12}}},
                                    .legs = {{{6, 7, 8}, {13, 14, 15}}},
                                    .toes = {9, 16}};

/// It faces +Z, with its toes on y = 0.
inline Skeleton stick_figure(const StickShape& shape = {}) {
  std::vector<Joint> joints;
  const auto add = [&](std::string name, std::optional<std::size_t> parent,
                       const Eigen::Vector3f& offset) {
    joints.push_back({std::move(name), parent, {.translation = shape.file_from_world * offset}});
    return joints.size() - 1;
  };
  add("Hips", std::nullopt, {0, shape.thigh_m + 0.5F, 0});
  add("Chest", 0, {0, 0.45F, 0});
  add("Head", 1, {0, 0.25F, 0});
  for (std::size_t side = 0; side < 2; ++side) {
    const auto name = [&](std::size_t bone) {
      std::string text(split(shape.limb_names, ' ')[bone]);
      return text.replace(text.find('*'), 1, shape.sides[side]);
    };
    const float x = side == 0 ? 1 : -1;
    const Eigen::Vector3f arm(x * std::cos(shape.arm_drop_rad), -std::sin(shape.arm_drop_rad), 0);
    add(name(2), add(name(1), add(name(0), 1, {0.18F * x, 0, 0}), 0.3F * arm), 0.25F * arm);
    const std::size_t knee =
        add(name(4), add(name(3), 0, {0.1F * x, 0, 0}), {0, -shape.thigh_m, 0});
    add("Toe", add(name(5), knee, {0, -0.42F, 0}), {0, -0.08F, 0.14F});
  }
  return *Skeleton::create(joints);
}

/// A stick figure with one vertex on each joint.
inline Character stick_character(const StickShape& shape = {}) {
  Character character;
  character.skeleton = stick_figure(shape);
  character.joint_from_mesh = bind_at_rest(character.skeleton);
  for (const Eigen::Affine3f& joint_from_mesh : character.joint_from_mesh) {
    character.mesh.positions.emplace_back(joint_from_mesh.inverse().translation());
    character.weights.push_back({{static_cast<std::uint16_t>(character.weights.size())}, {1}});
  }
  return character;
}

}  // namespace telemesh
