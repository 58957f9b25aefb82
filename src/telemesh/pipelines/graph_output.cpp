#include "telemesh/pipelines/graph_output.h"

#include <fmt/format.h>

#include "telemesh/animation/mannequin.h"
#include "telemesh/formats/gltf_writer.h"
#include "telemesh/io/files.h"
#include "telemesh/io/model_format.h"
#include "telemesh/io/scratch_file.h"
#include "telemesh/motion_graph/pose_bending.h"
#include "telemesh/pipelines/avatar_files.h"
#include "telemesh/pipelines/convert.h"
#include "telemesh/pipelines/retarget_motion.h"

namespace telemesh {

namespace {

bool is_played_output(const std::filesystem::path& path) {
  return is_recording(path) || extension_of(path) == ".html";
}

bool holds_whole_graph(const GraphOutput& output) {
  const WalkOptions& walk = output.walk;
  return is_played_output(output.path) &&
         (walk.rounds ? walk.rounds == 1 : !walk.length_s && walk.route.empty());
}

std::vector<std::size_t> clips_of_route(const MotionGraph& graph,
                                        std::span<const std::string> route) {
  std::vector<std::size_t> clips;
  for (const std::string& name : route) {
    const auto clip = std::ranges::find(graph.clips, name);
    if (clip == graph.clips.end()) {
      throw InputError("--route: the graph has no clip \"{}\".\nChoose from {}.", name,
                       fmt::join(graph.clips, ", "));
    }
    clips.push_back(static_cast<std::size_t>(clip - graph.clips.begin()));
  }
  return clips;
}

std::vector<WalkedFrame> plan_walk(const MotionGraph& graph, const WalkOptions& options,
                                   WrittenGraph& written, Progress& progress) {
  const std::vector<std::size_t> route = clips_of_route(graph, options.route);
  const std::size_t count =
      options.rounds ? static_cast<std::size_t>(*options.rounds) * graph.frame_count()
                     : static_cast<std::size_t>(std::max(
                           std::round(options.length_s.value_or(30) / graph.frame_time_s), 1.0));
  written = {count, graph.frame_time_s};
  GraphWalker walker(graph, options.seed);
  std::vector<WalkedFrame> walk;
  std::vector<bool> is_reached(route.size());
  for (std::size_t i = 0, leg = 0; i < count; ++i) {
    if (leg < route.size() && i * route.size() >= leg * count) walker.steer(route[leg++]);
    const WalkedFrame& walked = walk.emplace_back(walker.next_frame());
    const Stretch& stretch = graph.stretches[walked.stretch];
    written.cuts_taken += stretch.has_cut && walked.frame == stretch.first_frame ? 1 : 0;
    if (leg > 0 && stretch.to_clip == route[leg - 1]) is_reached[leg - 1] = true;
  }
  if (const auto missed = std::ranges::find(is_reached, false); missed != is_reached.end()) {
    progress.warn(
        fmt::format("the walk does not get to {} in its share of the time. Raise --length.",
                    options.route[static_cast<std::size_t>(missed - is_reached.begin())]));
  }
  return walk;
}

/// None without --avatar.
Outfit chosen_outfit(const GraphOutput& output, Progress& progress) {
  return output.avatar.empty() ? Outfit()
                               : Outfit{.glb = read_avatar_asset(output.avatar, progress)};
}

/// The character of the first clip that has one, or else a mannequin.
Outfit own_outfit(const JoinedClips& clips) {
  for (const SourceClip& source : clips.sources) {
    if (source.recording && source.recording->performers()[0].is_avatar())
      return read_recorded_outfit(*source.recording, source.recording->performers()[0]);
  }
  const NamedFigure figure{"mannequin", make_mannequin(clips.skeleton, clips.body)};
  std::string glb = value_or_throw(encode_figures({&figure, 1}, ""), "the mannequin");
  return {.glb = std::make_shared<const Asset>(
              value_or_throw(make_asset(std::move(glb)), "the mannequin"))};
}

/// Calls `write` with the .tmv to be made: the output itself, or one that is then converted.
void write_through_recording(const std::filesystem::path& output,
                             FunctionRef<void(const std::filesystem::path&)> write,
                             Executor& executor, Progress& progress) {
  if (is_recording(output)) {
    write(output);
    return;
  }
  const ScratchFile clip(output, ".tmv");
  write(clip.path());
  convert_files({{clip.path()}, output, {}, {}}, executor, progress);
}

void write_walked_motion(const GraphOutput& output, PersonMotion own, std::span<const Pose> poses,
                         Progress& progress) {
  const std::string name = output.path.stem().string();
  own.motion.clip = clip_from_poses(name, poses, 1 / own.motion.frame_time_s);
  own.motion.frame_count = poses.size();
  const Performance performance =
      performance_of_motions({std::move(own)}, output.path.string(), {});
  if (output.avatar.empty()) {
    write_performance(output.path, performance);
    return;
  }
  const ScratchFile motion(output.path, ".bvh");
  write_performance(motion.path(), performance);
  retarget_motion({motion.path(), {}, output.avatar, {}, output.path}, progress);
}

}  // namespace

bool GraphOutput::is_bare_motion() const {
  return is_motion_output(path) && extension_of(path) != ".glb";
}

void GraphOutput::check_name() const {
  if (!is_played_output(path) && !is_motion_output(path) && !model_format_of(path)) {
    throw InputError("{} must end in .tmv, .html, .bvh, .csv, .trc, {}.", path.string(),
                     kWrittenModelExtensions);
  }
}

void GraphOutput::check() const {
  check_name();
  if (is_bare_motion() && !avatar.empty())
    throw InputError("{} cannot hold a character.\nLeave out --avatar, or write a .glb.",
                     path.string());
  protect_input(avatar, path);
  const OutputFile trial(path);
}

WrittenGraph write_graph_output(const GraphOutput& output, const JoinedClips& clips,
                                CutMaterial material, const GraphPlan& plan, ClipSurfaces* surfaces,
                                const std::optional<std::string>& matrix, Executor& executor,
                                Progress& progress) {
  WrittenGraph written;
  const std::vector<WalkedFrame> walk = plan_walk(plan.graph, output.walk, written, progress);
  if (material == CutMaterial::kMotion) {
    const PoseBender bender(clips.skeleton, clips.body);
    std::vector<Pose> poses;
    poses.reserve(walk.size());
    for (const WalkedFrame& walked : walk) {
      poses.push_back(bender.moved(bender.pose_of(plan.steps[walked.frame], clips.poses),
                                   walked.world_from_frame.isometry()));
    }
    write_walked_motion(
        output,
        {0, {clips.skeleton, {}, 1, plan.graph.frame_time_s}, clips.body, {}, clips.bvh_scale},
        poses, progress);
    return written;
  }

  Outfit outfit = chosen_outfit(output, progress);
  if (!outfit && surfaces == nullptr) outfit = own_outfit(clips);
  const auto write_graph = [&](const std::filesystem::path& path) {
    write_graph_recording(path, clips, plan, surfaces, outfit, matrix, executor, progress);
  };
  if (holds_whole_graph(output)) {
    write_through_recording(output.path, write_graph, executor, progress);
    return {plan.steps.size(), plan.graph.frame_time_s, true};
  }
  const ScratchFile file(output.path, ".tmv");
  write_graph(file.path());
  const Recording recording(file.path());
  StoredGraph stored(recording, executor);
  return write_graph_output({output.path, output.walk}, stored, executor, progress);
}

WrittenGraph write_graph_output(const GraphOutput& output, StoredGraph& stored, Executor& executor,
                                Progress& progress) {
  if (holds_whole_graph(output)) {
    const Outfit outfit = chosen_outfit(output, progress);
    write_through_recording(
        output.path,
        [&](const std::filesystem::path& path) {
          if (outfit) return write_graph_recording(path, stored, outfit, executor);
          convert_files({{stored.recording().file().path()}, path, {}, {}}, executor, progress);
        },
        executor, progress);
    return {stored.graph().frame_count(), stored.graph().frame_time_s, true};
  }
  WrittenGraph written;
  const std::vector<WalkedFrame> walk = plan_walk(stored.graph(), output.walk, written, progress);
  const bool has_own_meshes = output.avatar.empty() && !stored.performer().is_avatar();
  if (output.is_bare_motion() || (is_motion_output(output.path) && !has_own_meshes)) {
    const Skeleton skeleton = body_skeleton(stored.body({}).physique);
    std::vector<Pose> poses;
    poses.reserve(walk.size());
    for (const WalkedFrame& walked : walk)
      poses.push_back(skeleton_pose(skeleton, stored.body(walked).pose));
    write_walked_motion(output,
                        {0, {skeleton, {}, 1, stored.graph().frame_time_s}, body_humanoid()}, poses,
                        progress);
    return written;
  }
  const Outfit outfit = chosen_outfit(output, progress);
  write_through_recording(
      output.path,
      [&](const std::filesystem::path& path) {
        write_walk_recording(path, stored, walk, outfit, executor, progress);
      },
      executor, progress);
  return written;
}

}  // namespace telemesh
