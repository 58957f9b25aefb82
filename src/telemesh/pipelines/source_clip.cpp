#include "telemesh/pipelines/source_clip.h"

#include <fmt/format.h>
#include <map>

#include "telemesh/animation/moved_body.h"
#include "telemesh/animation/shortest_turn.h"
#include "telemesh/capture/open_frames.h"
#include "telemesh/codec/clip_names.h"
#include "telemesh/io/files.h"
#include "telemesh/io/openpose_reader.h"
#include "telemesh/io/scratch_file.h"
#include "telemesh/pipelines/reconstruct_take.h"
#include "telemesh/pipelines/recorded_bodies.h"
#include "telemesh/pipelines/take_broadcaster.h"

namespace telemesh {

namespace {

bool has_keypoints(const std::filesystem::path& folder) {
  try {
    return find_keypoint_folders(folder).size() > 1;
  } catch (const InputError&) {
    return false;
  }
}

/// Someone who is always alone is one person, whatever numbers a tracker gave them.
void keep_one_person(std::optional<int> chosen, SourceClip& clip, Progress& progress) {
  std::map<int, std::size_t> counts;
  bool is_alone = true;
  for (const TrackedFrame& frame : clip.frames) {
    is_alone &= frame.bodies.size() <= 1;
    for (const TrackedBody& body : frame.bodies) ++counts[body.person];
  }
  if (counts.empty())
    throw InputError("{}: no person was found in it.\nA clip needs a human.", clip.path.string());
  // --person may be meant for another of the clips.
  if (chosen && counts.size() == 1 && !counts.contains(*chosen)) {
    progress.note(clip.path.string() + " has only one person, who is taken.");
    chosen.reset();
  }
  if (chosen && !counts.contains(*chosen))
    refuse_person(clip.path.string(), *chosen, people_of(clip.frames));
  if (!chosen && !is_alone) {
    chosen =
        std::ranges::max_element(counts, {}, [](const auto& count) { return count.second; })->first;
    progress.note(fmt::format("{} has {} people, and person {} is taken. --person chooses another.",
                              clip.path.string(), counts.size(), *chosen));
  }
  if (!is_alone && clip.has_meshes())
    progress.warn(clip.path.string() +
                  ": the others are in the meshes too, and may jump at a cut.");
  for (TrackedFrame& frame : clip.frames) {
    std::erase_if(frame.bodies, [&](const TrackedBody& body) {
      return chosen.value_or(body.person) != body.person;
    });
    for (TrackedBody& body : frame.bodies) body.person = 0;
  }
  std::erase_if(clip.frames, [](const TrackedFrame& frame) { return frame.bodies.empty(); });
}

void keep_chosen_frames(const FrameRanges& ranges, SourceClip& clip) {
  std::vector<int> numbers(clip.frames.size());
  std::ranges::transform(clip.frames, numbers.begin(), &TrackedFrame::number);
  numbers = ranges.select(numbers, clip.path.string());
  std::erase_if(clip.frames, [&](const TrackedFrame& frame) {
    return !std::ranges::binary_search(numbers, frame.number);
  });
}

void read_motion_clip(const PerformanceChoice& choice, SourceClip& clip, Progress& progress) {
  const bool has_several_skeletons = !holds_points(clip.path) && extension_of(clip.path) != ".bvh";
  Performance performance = read_performance(
      clip.path, {{}, has_several_skeletons ? choice.person : std::nullopt, choice.animation},
      progress);
  clip.frames = std::move(performance.frames);
  if (holds_points(clip.path)) return;
  PersonMotion& own = clip.motion.emplace(performance.first_motion());
  if (!own.body) throw InputError("{}: {}.", clip.path.string(), own.body.error().message);
  const FalseFrames found = find_false_frames(own.motion);
  std::erase_if(clip.frames, [&](const TrackedFrame& frame) {
    return (frame.number == 0 && found.has_added_pose) ||
           std::ranges::binary_search(found.dropouts, static_cast<std::size_t>(frame.number));
  });
  for (TrackedFrame& frame : clip.frames) frame.bodies.resize(1);
  own.motion = without_false_frames(std::move(own.motion), found);
  if (!clip.frames.empty()) clip.motion_start_us = clip.frames[0].timestamp_us;
}

void read_recorded_clip(const FrameRanges& ranges, SourceClip& clip, Progress& progress) {
  const Recording& recording = *clip.recording;
  const RecordedPerformer& performer = recording.performers()[0];
  if (performer.graph) {
    throw InputError("{} is a loop or a motion graph already.\nGive the clips that it was made of.",
                     recording.name());
  }
  const Eigen::Vector3f up = performer.card.floor_from_world.linear().row(1);
  // Under a fifth of a degree it is the floor's fit that errs, and not the rig that leans.
  if (up.y() < 0.999994F) clip.level_from_world = shortest_turn(up, Eigen::Vector3f::UnitY());

  clip.frames = recorded_frames(recording, ranges, progress);
  for (TrackedFrame& frame : clip.frames) {
    for (TrackedBody& body : frame.bodies) body = moved_body(body, clip.level_from_world);
  }
  clip.has_poses = true;
}

std::unique_ptr<Recording> record_clip(const std::filesystem::path& take, const ClipChoice& choice,
                                       bool wants_meshes, const std::filesystem::path& output,
                                       Executor& executor, Progress& progress) {
  const ScratchFile file(output, ".tmv");
  ReconstructJob job;
  job.output = file.path();
  job.frames = choice.performance.frames;
  job.with_skeletons = true;
  job.options.resolution = wants_meshes ? choice.resolution : 6;
  if (!wants_meshes) job.paint.appearance = Appearance::kNone;
  reconstruct_take(*open_frames(take, {}, executor, progress), job, executor, progress);
  return std::make_unique<Recording>(file.path(), take);
}

}  // namespace

bool SourceClip::has_meshes() const {
  return recording && std::ranges::all_of(
                          recording->performers()[0].frames,
                          [](const TmvEntry& entry) { return is_mesh_track(entry.header.track); });
}

SourceClip read_source_clip(const std::filesystem::path& path, const ClipChoice& choice,
                            bool wants_meshes, const std::filesystem::path& output,
                            Executor& executor, Progress& progress) {
  SourceClip clip{path};
  const bool is_folder = std::filesystem::is_directory(path);
  const bool is_filmed = !is_recording(path) && has_frames(path);
  if (is_folder && (!is_filmed || (!wants_meshes && has_keypoints(path)))) {
    KeypointInput input = choice.keypoints;
    input.folder = path;
    input.frames = choice.performance.frames;
    TriangulatedKeypoints done = triangulate_keypoints(input, executor, progress);
    clip.frames = std::move(done.result.frames);
    progress.note(fmt::format("{}: its keypoints are used, at {:g} frames a second (--fps).",
                              path.string(), done.frames_per_second));
  } else if (is_filmed || is_recording(path)) {
    clip.recording = is_filmed ? record_clip(path, choice, wants_meshes, output, executor, progress)
                               : std::make_unique<Recording>(path);
    read_recorded_clip(choice.performance.frames, clip, progress);
  } else {
    read_motion_clip(choice.performance, clip, progress);
  }
  keep_one_person(choice.performance.person, clip, progress);
  keep_chosen_frames(choice.performance.frames, clip);
  std::int64_t latest_us = std::numeric_limits<std::int64_t>::min();
  for (const TrackedFrame& frame : clip.frames) {
    if (std::exchange(latest_us, frame.timestamp_us) < frame.timestamp_us) continue;
    throw InputError("{}: frame {} is no later than the one before it.\nCheck its timestamps.",
                     path.string(), frame.number);
  }
  return clip;
}

std::vector<std::string> clip_names_of(std::span<const std::filesystem::path> paths) {
  std::vector<std::string> names;
  for (const std::filesystem::path& path : paths) {
    std::string own = printable(performer_name_of(path), kLongestClipName - 4);
    // --route has commas between its names.
    std::ranges::replace(own, ',', '_');
    std::string name = own;
    for (int copy = 2; std::ranges::count(names, name) > 0; ++copy)
      name = fmt::format("{}-{}", own, copy);
    names.push_back(name);
  }
  return names;
}

}  // namespace telemesh
