#include "telemesh/pipelines/retarget_motion.h"

#include <algorithm>
#include <map>

#include "telemesh/animation/retargeting.h"
#include "telemesh/animation/stray_weights.h"
#include "telemesh/core/input_error.h"
#include "telemesh/io/bone_map_file.h"
#include "telemesh/io/character_file.h"
#include "telemesh/io/output_file.h"
#include "telemesh/pipelines/casting.h"

namespace telemesh {
namespace {

/// Limbs are promised to point within 5 degrees of the motion's.
constexpr float kMostPlantingTurnDeg = 4.5F;

Humanoid mapped_body(const Skeleton& skeleton, const PartJointNames& names,
                     const std::filesystem::path& file, const RetargetJob& job) {
  const Result<Humanoid> body = find_humanoid(skeleton, names);
  if (body) return *body;
  throw InputError("{}: {}.\n{}", file.string(), body.error().message,
                   job.map.empty()
                       ? "If it is a human, name those joints in a --map file: see docs/motions.md."
                       : fmt::format("Correct {}.", job.map.string()));
}

std::vector<RetargetReport::Link> named_links(std::span<const JointLink> links,
                                              const Skeleton& source, const Humanoid& source_body,
                                              const Skeleton& target) {
  std::map<std::size_t, std::vector<std::string>> driven;
  for (const JointLink& link : links) {
    if (link.source) driven[*link.source].push_back(target.joints()[link.target].name);
  }
  const PartJoints parts = part_joints(source_body);
  std::vector<RetargetReport::Link> named;
  for (auto& [joint, targets] : driven) {
    const auto part = static_cast<std::size_t>(std::ranges::find(parts, joint) - parts.begin());
    named.push_back({std::string(part < parts.size() ? kBodyPartNames[part] : ""),
                     source.joints()[joint].name, std::move(targets)});
  }
  return named;
}

}  // namespace

RetargetReport retarget_motion(const RetargetJob& job, Progress& progress) {
  protect_input(job.motion, job.output);
  protect_input(job.character, job.output);
  const BoneMap map = job.map.empty() ? BoneMap() : read_bone_map(job.map);
  std::vector<std::string> warnings;
  Character character = read_character(job.character, warnings);
  const Humanoid body = mapped_body(character.skeleton, map.character, job.character, job);
  const Performance performance = read_performance(job.motion, job.choice, progress);
  const PersonMotion& person = performance.first_motion();
  if (performance.motions.size() > 1) {
    progress.note(fmt::format("{} has {} people, and person {} is taken. Choose with --person.",
                              performance.source, performance.motions.size(), person.person));
  }
  const Motion& motion = person.motion;
  const Humanoid motion_body = person.body && map.motion == PartJointNames()
                                   ? *person.body
                                   : mapped_body(motion.skeleton, map.motion, job.motion, job);
  const RetargetOptions options = {
      value_or_throw(find_links(map, motion.skeleton, character.skeleton), job.map.string()),
      job.plants_feet ? kMostPlantingTurnDeg : 0, /*loosens_shoulders=*/true};
  tell_false_frames(motion, performance.source, progress);
  drop_stray_weights(body, character);
  Retargeted result =
      value_or_throw(retarget(motion, motion_body, character, body, options), performance.source);
  result.clip.name = job.motion.stem().string();
  write_file(job.output, animated_character(job.character, result.clip, body));
  return {job.output,
          result.frame_count,
          result.clip.duration_s(),
          named_links(result.links, motion.skeleton, motion_body, character.skeleton),
          result.limb_error_deg,
          result.loose_sliding_per_s,
          result.sliding_per_s};
}

}  // namespace telemesh
