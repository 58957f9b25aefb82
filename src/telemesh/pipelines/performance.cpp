#include "telemesh/pipelines/performance.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <set>

#include "telemesh/animation/mannequin.h"
#include "telemesh/core/input_error.h"
#include "telemesh/core/text.h"
#include "telemesh/formats/bvh_writer.h"
#include "telemesh/formats/gltf_writer.h"
#include "telemesh/io/character_file.h"
#include "telemesh/io/files.h"
#include "telemesh/io/motion_file.h"
#include "telemesh/io/output_file.h"
#include "telemesh/io/tracked_rows.h"
#include "telemesh/io/trc_file.h"
#include "telemesh/pipelines/recorded_bodies.h"

namespace telemesh {
namespace {

constexpr std::string_view kPersonPrefix = "person";
/// A table can claim any times, and bridging its gaps takes memory for each step.
constexpr double kMostEvenFrames = 2e6;

bool is_gltf_name(const std::filesystem::path& path) {
  return extension_of(path) == ".glb" || extension_of(path) == ".gltf";
}

std::vector<PersonMotion> motions_of_people(std::span<const TrackedFrame> frames,
                                            const std::string& source) {
  if (frames.empty()) return {};
  const auto time_s = [&](const TrackedFrame& frame) {
    return static_cast<double>(frame.timestamp_us - frames.front().timestamp_us) / 1e6;
  };
  const double frame_time_s = usual_frame_time_s(frames);
  if (time_s(frames.back()) > kMostEvenFrames * frame_time_s || frame_time_s < 1e-4) {
    throw InputError(
        "{} has {} over {:g} seconds. Are its times right? Choose fewer with --frames.", source,
        count_of(frames.size(), "frame"), time_s(frames.back()));
  }
  std::vector<PersonMotion> motions;
  for (const int person : people_of(frames)) {
    PersonMotion own = {person, body_motion(frames, person), body_humanoid()};
    own.motion.clip.name = std::filesystem::path(source).stem().string();
    const auto has_person = [&](const TrackedFrame& frame) {
      return frame.find(person) != nullptr;
    };
    const auto first = std::ranges::find_if(frames, has_person);
    const auto last = std::find_if(frames.rbegin(), frames.rend(), has_person);
    if (first != frames.begin()) own.enters_s = time_s(*first) - frame_time_s / 2;
    if (last != frames.rbegin()) own.leaves_s = time_s(*last) + frame_time_s / 2;
    motions.push_back(std::move(own));
  }
  return motions;
}

Performance performance_of_rows(std::span<const SkeletonRow> rows, const std::string& source,
                                const PerformanceChoice& choice, Progress& progress) {
  std::set<std::string> unknown;
  std::vector<TrackedFrame> frames = frames_of_rows(rows, source, unknown);
  if (frames.empty()) {
    throw InputError("{} has no joint of a body.\nName them as in a skeleton table: {}.", source,
                     fmt::join(kTableJointNames, ", "));
  }
  if (!unknown.empty()) {
    progress.note(fmt::format("{}: these are no joints of the skeleton, and are left out: {}.",
                              source, fmt::join(unknown, ", ")));
  }
  const std::vector<int> people = people_of(frames);
  if (choice.person && std::ranges::count(people, *choice.person) == 0)
    refuse_person(source, *choice.person, people);
  const auto is_empty = [](const TrackedFrame& frame) { return frame.bodies.empty(); };
  for (TrackedFrame& frame : frames) {
    std::erase_if(frame.bodies, [&](const TrackedBody& body) {
      return choice.person.value_or(body.person) != body.person;
    });
  }
  std::erase_if(frames, is_empty);
  std::vector<int> numbers(frames.size());
  std::ranges::transform(frames, numbers.begin(), &TrackedFrame::number);
  numbers = choice.frames.select(numbers, source);
  std::erase_if(frames, [&](const TrackedFrame& frame) {
    return !std::ranges::binary_search(numbers, frame.number);
  });
  return performance_of_points(source, std::move(frames));
}

/// One tree of a skeleton, and what the clip does with it.
Motion tree_of_motion(const Motion& motion, std::size_t root) {
  std::vector<std::size_t> new_index(motion.skeleton.size());
  std::vector<Joint> joints;
  for (std::size_t j = 0; j < new_index.size(); ++j) {
    if (!motion.skeleton.is_under(j, root)) continue;
    new_index[j] = joints.size();
    Joint& joint = joints.emplace_back(motion.skeleton.joints()[j]);
    if (joint.parent) joint.parent = new_index[*joint.parent];
  }
  Motion tree = {*Skeleton::create(std::move(joints)),
                 {motion.clip.name, {}},
                 motion.frame_count,
                 motion.frame_time_s};
  for (const JointTrack& track : motion.clip.tracks) {
    if (motion.skeleton.is_under(track.joint, root))
      tree.clip.tracks.emplace_back(track).joint = new_index[track.joint];
  }
  return tree;
}

/// A GLB of ours has each person under a node of their own. Any other holds one.
std::vector<PersonMotion> people_in_gltf(const std::filesystem::path& path,
                                         const std::string& animation) {
  const Motion motion = read_gltf_motion(path, animation);
  std::vector<PersonMotion> people;
  for (std::size_t j = 0; j < motion.skeleton.size(); ++j) {
    const Joint& joint = motion.skeleton.joints()[j];
    if (joint.parent || !joint.name.starts_with(kPersonPrefix)) continue;
    const std::int64_t person = parse_integer(joint.name.substr(kPersonPrefix.size())).value_or(-1);
    if (person < 0 || person > 2'000'000'000) continue;
    const Motion own = tree_of_motion(motion, j);
    people.push_back({static_cast<int>(person), own, find_humanoid(own.skeleton)});
  }
  if (people.empty()) people.push_back({0, motion, find_humanoid(motion.skeleton)});
  return people;
}

PersonMotion person_in_bvh(const std::filesystem::path& path) {
  const Motion motion = read_motion(path);
  PersonMotion own = {0, motion, find_humanoid(motion.skeleton), {}, 1};
  if (own.body) own.space = infer_motion_space(motion, *own.body);
  return own;
}

/// Hides the person, by the scale of the root, while they are not there.
JointTrack presence_track(const PersonMotion& own, JointTrack root) {
  root.scale = {{0}, {Eigen::Vector3f::Constant(own.enters_s ? 0 : 1)}, Interpolation::kStep};
  for (const auto& [time_s, scale] : {std::pair(own.enters_s, 1.0F), {own.leaves_s, 0.0F}}) {
    if (!time_s) continue;
    root.scale.times_s.push_back(*time_s);
    root.scale.values.emplace_back(Eigen::Vector3f::Constant(scale));
  }
  return root;
}

std::string mannequins_glb(const Performance& performance) {
  std::vector<NamedFigure> figures;
  for (const PersonMotion& own : performance.motions) {
    Motion motion = in_world_space(own.motion, own.space);
    if (own.enters_s || own.leaves_s)
      motion.clip.tracks[0] = presence_track(own, motion.clip.tracks[0]);
    Character figure =
        make_mannequin(motion.skeleton, own.body ? std::optional(*own.body) : std::nullopt);
    figure.clips.push_back(std::move(motion.clip));
    figures.push_back({fmt::format("{}{}", kPersonPrefix, own.person), std::move(figure)});
  }
  return value_or_throw(encode_figures(figures, performance.motions[0].motion.clip.name),
                        performance.source);
}

Performance performance_in_recording(const std::filesystem::path& path,
                                     const PerformanceChoice& choice, Progress& progress) {
  const Recording recording(path);
  if (recording.performers()[0].graph) {
    throw InputError(
        "{0} is a loop or a motion graph, whose frames are in no order.\n\"telemesh graph {0} "
        "--length 30 -o walk.bvh\" writes a walk through it.",
        path.string());
  }
  std::vector<TrackedFrame> frames = recorded_frames(recording, choice.frames, progress);
  const auto people = people_of(frames);
  if (people.empty())
    throw InputError("{}: nobody was found in it.\nGive a .tmv of a captured person.",
                     path.string());
  if (choice.person && std::ranges::count(people, *choice.person) == 0)
    refuse_person(path.string(), *choice.person, people);
  for (TrackedFrame& frame : frames) {
    std::erase_if(frame.bodies, [&](const TrackedBody& body) {
      return choice.person.value_or(body.person) != body.person;
    });
  }
  return tracked_performance(path.string(), std::move(frames));
}

std::string person_bvh(const PersonMotion& own) {
  BvhOptions options = {own.bvh_scale};
  // A glTF's other nodes are lights, cameras, meshes and groups.
  if (own.body && own.bvh_scale != 1) options.root = own.body->hips;
  return encode_bvh(own.motion, options);
}

std::filesystem::path path_for_person(std::filesystem::path path, int person, std::size_t count) {
  if (count == 1) return path;
  return path.replace_filename(fmt::format("{}-{}{}{}", path.stem().string(), kPersonPrefix, person,
                                           path.extension().string()));
}

}  // namespace

bool holds_points(const std::filesystem::path& path) {
  return extension_of(path) == ".csv" || extension_of(path) == ".trc";
}

void refuse_person(const std::string& source, int person, std::span<const int> people) {
  throw InputError("{} has no person {}. Choose from {}.", source, person, fmt::join(people, ", "));
}

Performance performance_of_motions(std::vector<PersonMotion> motions, const std::string& source,
                                   const PerformanceChoice& choice) {
  std::vector<int> people(motions.size());
  std::ranges::transform(motions, people.begin(), &PersonMotion::person);
  std::erase_if(motions, [&](const PersonMotion& own) {
    return choice.person.value_or(own.person) != own.person;
  });
  if (motions.empty()) refuse_person(source, choice.person.value_or(0), people);
  std::vector<int> numbers(motions[0].motion.frame_count);
  std::iota(numbers.begin(), numbers.end(), 0);
  numbers = choice.frames.select(numbers, source);

  std::vector<TrackedFrame> frames;
  for (const int number : numbers)
    frames.push_back({number, std::llround(1e6 * number * motions[0].motion.frame_time_s), {}});
  for (PersonMotion& own : motions) {
    if (own.body) {
      const TablePointFinder finder(own.motion, *own.body, own.space);
      for (TrackedFrame& frame : frames)
        frame.bodies.emplace_back(finder.at(static_cast<std::size_t>(frame.number))).person =
            own.person;
    }
    if (choice.frames.is_all()) continue;
    std::vector<Pose> poses;
    for (const int number : numbers)
      poses.push_back(own.motion.pose(static_cast<std::size_t>(number)));
    own.motion.clip = clip_from_poses(own.motion.clip.name, poses, 1 / own.motion.frame_time_s);
    own.motion.frame_count = poses.size();
  }
  if (frames[0].bodies.empty()) frames.clear();
  return {source, std::move(frames), std::move(motions)};
}

const PersonMotion& Performance::first_motion() const {
  if (!motions.empty()) return motions[0];
  throw InputError("{}: no frame has both shoulders and both hips, so no pose can be found.",
                   source);
}

std::size_t Performance::frame_count_in(const std::filesystem::path& output) const {
  return holds_points(output) ? frames.size() : first_motion().motion.frame_count;
}

Performance tracked_performance(std::string source, std::vector<TrackedFrame> frames) {
  std::erase_if(frames, [](const TrackedFrame& frame) { return frame.bodies.empty(); });
  std::vector<PersonMotion> motions = motions_of_people(frames, source);
  return {std::move(source), std::move(frames), std::move(motions)};
}

Performance performance_of_points(const std::string& source, std::vector<TrackedFrame> frames) {
  std::vector<TrackedFrame> posed = frames;
  pose_from_points(posed);
  std::erase_if(posed, [](const TrackedFrame& frame) { return frame.bodies.empty(); });
  return {source, std::move(frames), motions_of_people(posed, source)};
}

bool is_motion_output(const std::filesystem::path& path) {
  const std::string extension = extension_of(path);
  return extension == ".bvh" || extension == ".csv" || extension == ".trc" || extension == ".glb";
}

bool is_motion_conversion(const std::filesystem::path& input, const std::filesystem::path& output) {
  const auto is_only_motion = [](const std::filesystem::path& path) {
    return is_motion_output(path) && !is_gltf_name(path) && !std::filesystem::is_directory(path);
  };
  return is_only_motion(input) ||
         ((is_gltf_name(input) || is_recording(input)) && is_only_motion(output));
}

Performance read_performance(const std::filesystem::path& path, const PerformanceChoice& choice,
                             Progress& progress) {
  const std::string extension = extension_of(path);
  const std::string source = path.string();
  if (extension == ".csv")
    return performance_of_rows(read_skeleton_table(path), source, choice, progress);
  if (extension == ".trc") return performance_of_rows(read_trc(path), source, choice, progress);
  if (extension == ".bvh") return performance_of_motions({person_in_bvh(path)}, source, choice);
  if (is_gltf_name(path))
    return performance_of_motions(people_in_gltf(path, choice.animation), source, choice);
  require_existing(path);
  if (is_recording(path)) return performance_in_recording(path, choice, progress);
  throw InputError(
      "{} is no motion: give a .bvh, .csv, .trc, .glb, .gltf or .tmv file.\n\"telemesh track\" "
      "makes one from a take.",
      source);
}

std::vector<std::filesystem::path> write_performance(const std::filesystem::path& path,
                                                     const Performance& performance) {
  const auto& [source, frames, motions] = performance;
  const std::string extension = extension_of(path);
  const bool needs_points = holds_points(path);
  if (!needs_points || frames.empty()) {
    const Result<Humanoid>& body = performance.first_motion().body;
    if (needs_points)
      throw InputError("{}: {}.\nOnly .bvh and .glb can hold it.", source, body.error().message);
  }

  std::vector<std::filesystem::path> files;
  if (extension == ".bvh") {
    for (const PersonMotion& own : motions)
      write_file(files.emplace_back(path_for_person(path, own.person, motions.size())),
                 person_bvh(own));
  } else if (extension == ".trc") {
    const std::vector<int> people = people_of(frames);
    for (const int person : people) {
      std::vector<SkeletonRow> rows = rows_of_frames(frames);
      std::erase_if(rows, [&](const SkeletonRow& row) { return row.person != person; });
      if (rows.empty()) continue;
      const std::filesystem::path& file =
          files.emplace_back(path_for_person(path, person, people.size()));
      write_file(file, format_trc(rows, file.filename().string(), 1 / usual_frame_time_s(frames),
                                  frames[0].timestamp_us));
    }
  } else {
    write_file(files.emplace_back(path), needs_points
                                             ? format_skeleton_table(rows_of_frames(frames))
                                             : mannequins_glb(performance));
  }
  return files;
}

}  // namespace telemesh
