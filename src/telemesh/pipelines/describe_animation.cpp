#include "telemesh/pipelines/describe_animation.h"

#include <fmt/format.h>

#include <set>

#include "telemesh/animation/motion_space.h"
#include "telemesh/core/text.h"
#include "telemesh/io/files.h"
#include "telemesh/io/motion_file.h"
#include "telemesh/io/skeleton_table.h"
#include "telemesh/io/trc_file.h"

namespace telemesh {

Json motion_facts(const std::filesystem::path& path, std::vector<std::string>& warnings) {
  const Motion motion = read_motion(path);
  const FalseFrames false_frames = find_false_frames(motion);
  const Result<Humanoid> body = find_humanoid(motion.skeleton);
  Json facts = {{"kind", "motion"},
                {"joints", motion.skeleton.size()},
                {"frames", motion.frame_count},
                {"frames_per_second", std::round(100 / motion.frame_time_s) / 100},
                {"duration_s", six_decimals(motion.clip.duration_s())},
                {"added_first_pose", false_frames.has_added_pose},
                {"humanoid", body.ok()}};
  if (!false_frames.dropouts.empty()) {
    warnings.push_back(fmt::format("the capture was lost in {}, from frame {} on: all is zero.",
                                   count_of(false_frames.dropouts.size(), "frame"),
                                   false_frames.dropouts.front()));
  }
  if (!body) {
    warnings.push_back(body.error().message + ".");
    return facts;
  }
  const Motion captured = without_false_frames(motion, false_frames);
  const MotionSpace space = infer_motion_space(captured, *body);
  Eigen::AlignedBox3f path_m;
  for (std::size_t frame = 0; frame < captured.frame_count; ++frame) {
    path_m.extend(
        space.world_from_motion() *
        forward_kinematics(captured.skeleton, captured.pose(frame))[body->hips].translation());
  }
  Eigen::Index axis = 0;
  space.up.cwiseAbs().maxCoeff(&axis);
  facts.update({{"up", fmt::format("{}{}", space.up[axis] < 0 ? '-' : '+', "XYZ"[axis])},
                {"likely_unit_m", six_decimals(space.unit_m)},
                {"hips_range_m", json_of(path_m.sizes())}});
  return facts;
}

Json character_facts(const Character& character, std::vector<std::string>& warnings) {
  const Result<Humanoid> body = find_humanoid(character.skeleton);
  if (!body) warnings.push_back(body.error().message + ". It can play only its own animations.");
  Json facts = {{"kind", "character"},
                {"skin", true},
                {"joints", character.skeleton.size()},
                {"humanoid", body.ok()},
                {"animation_count", character.clips.size()}};
  for (const Clip& clip : character.clips) {
    facts["animations"].push_back(
        {{"name", clip.name}, {"duration_s", six_decimals(clip.duration_s())}});
  }
  return facts;
}

Json skeleton_table_facts(const std::filesystem::path& path) {
  std::set<int> frames;
  std::set<int> people;
  std::set<std::string> joints;
  Eigen::AlignedBox3f box;
  const bool is_trc = extension_of(path) == ".trc";
  const std::vector<SkeletonRow> rows = is_trc ? read_trc(path) : read_skeleton_table(path);
  for (const SkeletonRow& row : rows) {
    frames.insert(row.frame);
    people.insert(row.person);
    joints.insert(row.joint);
    box.extend(row.position);
  }
  Json facts = {{"kind", is_trc ? "markers" : "skeleton table"},
                {"people", people.size()},
                {"joints", joints.size()},
                {"frames", frames.size()}};
  if (frames.empty()) return facts;
  facts.update({{"first_frame", *frames.begin()},
                {"last_frame", *frames.rbegin()},
                {"min", json_of(box.min())},
                {"max", json_of(box.max())}});
  if (is_trc) {
    const std::int64_t span_us = rows.back().timestamp_us - rows.front().timestamp_us;
    facts.update({{"duration_s", static_cast<double>(span_us) / 1e6}, {"markers", joints}});
  }
  return facts;
}

}  // namespace telemesh
