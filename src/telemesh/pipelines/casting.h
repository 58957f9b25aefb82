#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>
#include <string>

#include "telemesh/animation/motion.h"
#include "telemesh/core/progress.h"
#include "telemesh/studio/staging.h"

namespace telemesh {

enum class Prop : std::uint8_t { kBoxes, kBoard };

/// Who performs, and what. By default, the built-in character does its dance.
struct Role {
  /// A skinned glTF or GLB.
  std::filesystem::path character = {};
  /// A BVH file, for a character that is a human.
  std::filesystem::path motion = {};
  /// Without a motion, the name or number of one of the character's own animations. By default the
  /// first, or its rest pose if it has none.
  std::string animation = {};
  /// In place of all of those, a mesh or a sequence of meshes, played at 30 a second.
  std::filesystem::path meshes = {};
  /// As in Act.
  bool is_still = false;
  std::optional<float> height_m = std::nullopt;
  /// In place of all the above, something to calibrate from.
  std::optional<Prop> prop = std::nullopt;

  /// For messages.
  [[nodiscard]] std::string name() const;
};

/// Says which frames retarget() will leave out of the motion of this name.
void tell_false_frames(const Motion& motion, const std::string& name, Progress& progress);

/// Reads the role's files, and puts its motion on its character. Throws InputError.
Act cast_role(const Role& role, Progress& progress);

}  // namespace telemesh
