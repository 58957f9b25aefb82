#include "telemesh/pipelines/casting.h"

#include <utility>

#include "telemesh/animation/retargeting.h"
#include "telemesh/animation/stray_weights.h"
#include "telemesh/core/input_error.h"
#include "telemesh/core/text.h"
#include "telemesh/io/character_file.h"
#include "telemesh/io/mesh_sequence.h"
#include "telemesh/io/motion_file.h"
#include "telemesh/studio/builtin_performer.h"
#include "telemesh/studio/prop_performers.h"

namespace telemesh {
namespace {

constexpr double kMeshesPerSecond = 30;
/// So that a ring of cameras sees two sides of each box.
constexpr double kBoxesYawDeg = 25;

std::shared_ptr<const Performer> sequence_performer(const std::filesystem::path& path,
                                                    std::vector<std::string>& warnings) {
  const auto sequence = std::make_shared<const MeshSequence>(path);
  static_cast<void>(sequence->read(sequence->frame_numbers().front(), warnings));
  const auto load = [sequence](std::size_t index) {
    std::vector<std::string> repeated;
    return sequence->read(sequence->frame_numbers()[index], repeated);
  };
  return std::make_shared<MeshSequencePerformer>(load, sequence->frame_numbers().size(),
                                                 kMeshesPerSecond);
}

Clip own_animation(const Character& character, const Role& role) {
  const std::vector<Clip>& clips = character.clips;
  if (role.animation.empty()) return clips.empty() ? Clip() : clips.front();
  std::vector<std::string> names;
  for (const Clip& clip : clips) {
    if (to_lower(clip.name) == to_lower(role.animation)) return clip;
    names.push_back(clip.name);
  }
  const std::int64_t number = parse_integer(role.animation).value_or(-1);
  if (number >= 0 && number < std::ssize(clips)) return clips[static_cast<std::size_t>(number)];
  throw InputError("{} has no animation \"{}\". {}", role.name(), role.animation,
                   clips.empty() ? "It has none at all: give it a BVH file with --motion."
                                 : fmt::format("Choose one of {}.", fmt::join(names, ", ")));
}

Humanoid body_to_retarget(const Skeleton& skeleton, std::string_view name,
                          std::string_view advice) {
  const Result<Humanoid> body = find_humanoid(skeleton);
  if (!body) throw InputError("{}: {}.\n{}", name, body.error().message, advice);
  return *body;
}

Clip retargeted_motion(Character& character, const Role& role, Progress& progress) {
  const std::string name = role.motion.string();
  const Motion motion = read_motion(role.motion);
  const Humanoid character_body = body_to_retarget(character.skeleton, role.name(),
                                                   "Leave out --motion to film its own animation.");
  const Humanoid motion_body = body_to_retarget(
      motion.skeleton, name, "Give its joints the usual names, such as LeftUpLeg and LeftForeArm.");
  tell_false_frames(motion, name, progress);
  drop_stray_weights(character_body, character);
  return value_or_throw(retarget(motion, motion_body, character, character_body), name);
}

}  // namespace

void tell_false_frames(const Motion& motion, const std::string& name, Progress& progress) {
  const FalseFrames frames = find_false_frames(motion);
  if (frames.has_added_pose) {
    progress.note(name + ": frame 0 is a pose that was added to the motion, and is left out.");
  }
  if (!frames.dropouts.empty()) {
    progress.warn(fmt::format("{} has {} of zeros, from frame {} on, which are left out.", name,
                              count_of(frames.dropouts.size(), "frame"), frames.dropouts.front()));
  }
}

std::string Role::name() const {
  if (prop) return prop == Prop::kBoxes ? "the calibration boxes" : "the calibration board";
  if (!meshes.empty()) return meshes.string();
  return character.empty() ? "the built-in character" : character.string();
}

Act cast_role(const Role& role, Progress& progress) {
  if (role.prop) {
    return {
        .performer = role.prop == Prop::kBoxes ? boxes_performer(kBoxesYawDeg) : board_performer(),
        .is_placed = true};
  }
  Act act = {nullptr, role.motion.empty(), role.is_still, role.height_m};
  std::vector<std::string> warnings;
  if (!role.meshes.empty()) {
    act.performer = sequence_performer(role.meshes, warnings);
  } else {
    const auto character = std::make_shared<Character>(
        role.character.empty() ? *builtin_character() : read_character(role.character, warnings));
    Clip clip = role.motion.empty() ? own_animation(*character, role)
                                    : retargeted_motion(*character, role, progress);
    act.performer = std::make_shared<SkinnedPerformer>(character, std::move(clip));
  }
  for (const std::string& warning : warnings) progress.warn(warning);
  return act;
}

}  // namespace telemesh
